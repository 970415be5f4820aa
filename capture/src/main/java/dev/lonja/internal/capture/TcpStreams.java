package dev.lonja.internal.capture;

import dev.lonja.internal.model.Times;
import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.Set;

/** The TCP streams of a capture, with bounds on how many there are and on what they hold. */
final class TcpStreams {
  static final int HEADER_BYTES = 20;

  private static final int MAX_STREAMS = 256;
  private static final long MAX_HELD_BYTES = 16 << 20;
  private static final long PATIENCE_NS = 5 * Times.SECOND;
  private static final int SYN = 0x02;

  private final Flows flows;
  private final Problems problems;
  private final LruMap<String, TcpStream> streams = new LruMap<>(MAX_STREAMS, this::close);

  /** Those with a hole, the oldest hole first. */
  private final Set<TcpStream> waiting = new LinkedHashSet<>();

  TcpStreams(Flows flows, Problems problems) {
    this.flows = flows;
    this.problems = problems;
  }

  void accept(String key, ByteBuffer segment, Place place, long timeNs) {
    int start = (segment.get(12) >> 4 & 0xf) * 4;
    if (start < HEADER_BYTES || start > segment.limit()) {
      flows.passOver();
      return;
    }
    boolean opens = (segment.get(13) & SYN) != 0;
    int sequence = segment.getInt(4) + (opens ? 1 : 0);
    byte[] data = new byte[segment.limit() - start];
    segment.get(start, data);
    if (data.length == 0 && !opens) {
      return;
    }
    TcpStream stream = streams.get(key);
    if (stream == null || (opens && !stream.beganAt(sequence))) {
      if (stream != null) {
        close(stream);
      }
      stream = new TcpStream(sequence, flows, problems);
      streams.put(key, stream);
    }
    stream.accept(sequence, data, place, timeNs);
    if (stream.heldBytes() > 0) {
      waiting.add(stream);
    } else {
      waiting.remove(stream);
    }
  }

  /** Gives up on holes that no retransmission has filled in time, or within the memory allowed. */
  void expire(long nowNs) {
    while (!waiting.isEmpty()) {
      TcpStream oldest = waiting.iterator().next();
      long held = waiting.stream().mapToLong(TcpStream::heldBytes).sum();
      if (nowNs - oldest.waitingSinceNs() < PATIENCE_NS && held < MAX_HELD_BYTES) {
        return;
      }
      waiting.remove(oldest);
      oldest.skipHoles();
    }
  }

  void finish() {
    streams.values().forEach(this::close);
  }

  private void close(TcpStream stream) {
    waiting.remove(stream);
    stream.close();
  }
}
