package dev.lonja.internal.bench.load;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** One market, sent to one server in one protocol. */
final class Exchange implements Closeable {
  /** Slow enough for a server that has just started, as UDP would not wait for it. */
  private static final long SNAPSHOT_PAUSE_NS = 200_000;

  final LoadMarket market;
  private final Wire wire;
  private final Line line;
  private boolean begun;
  private long sentBytes;

  Exchange(Protocol protocol, int instruments, List<Integer> udpPorts) throws IOException {
    market = new LoadMarket(instruments);
    wire = protocol.wire(market, 1);
    line = wire instanceof FixWire fix ? new FixGateway(fix) : new UdpLines(udpPorts);
  }

  int port() {
    return line.port();
  }

  /** Sends an INTRA heartbeat. */
  void beat() throws IOException {
    wire.setTime(System.currentTimeMillis());
    flush();
  }

  /** Sends every book, and the first time every definition. */
  void snapshot() throws IOException {
    wire.setTime(System.currentTimeMillis());
    if (!begun) {
      line.begin();
    }
    for (int instrument = 0; instrument < market.instruments(); instrument++) {
      if (!begun) {
        wire.define(instrument);
      }
      wire.wholeBook(instrument);
      if (wire.isFull() || instrument == market.instruments() - 1) {
        flush();
        LockSupport.parkNanos(SNAPSHOT_PAUSE_NS);
        // A long snapshot under one time would look like late data.
        wire.setTime(System.currentTimeMillis());
      }
    }
    if (!begun) {
      line.afterSnapshot();
    }
    begun = true;
  }

  /** Sends the schedule's messages, and returns how many bytes they came to on one line. */
  @SuppressWarnings("ThreadPriorityCheck") // The spin gives way, as there may be no spare core.
  long play(Schedule schedule) throws IOException {
    boolean exact = schedule.pace() == Schedule.Pace.EXACT;
    sentBytes = 0;
    for (long next = 0; next < schedule.messages(); ) {
      long dueNs = schedule.dueNs(next++);
      wire.setTime(System.currentTimeMillis());
      market.next(wire);
      long nowNs = System.nanoTime();
      for (; nowNs - dueNs < 0; nowNs = System.nanoTime()) {
        if (exact) {
          Thread.yield();
        } else {
          LockSupport.parkNanos(dueNs - nowNs);
        }
      }
      while (!exact
          && next < schedule.messages()
          && nowNs - schedule.dueNs(next) >= 0
          && !wire.isFull()) {
        market.next(wire);
        next++;
      }
      flush();
    }
    return sentBytes;
  }

  @Override
  public void close() throws IOException {
    line.close();
  }

  private void flush() throws IOException {
    ByteBuffer bytes = wire.take();
    sentBytes += bytes.remaining();
    line.send(bytes);
  }
}
