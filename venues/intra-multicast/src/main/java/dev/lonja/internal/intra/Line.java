package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One address on which packets come: its link, and how far it has got. */
final class Line {
  final String name;
  final UdpLine address;

  /** The number after the last that this line has shown in the session; 0 before any. */
  long end;

  /** Its end when another line began the numbering again, until this one does so too. */
  long formerEnd;

  long heardNs;

  /** The venue's time of the packet that took it furthest, in milliseconds. */
  long furthestMs;

  /** Packets since it last got further that had other messages under numbers already seen. */
  int contradictions;

  /** Its latest packet's time in milliseconds, session value, and last number. */
  long latestMs;

  int latestSession;
  long latestNumber;
  boolean latestIsHeartbeat;

  /** Whether its latest packet has a later time than the one before. */
  boolean clockMoves;

  /** Why the link is not open, if it failed. */
  @Nullable String failure;

  private final FeedPort port;
  private final Counter packets;
  private final Counter lost;
  private final Backoff backoff = new Backoff(Duration.ofMillis(250), Duration.ofSeconds(10));
  private int link;
  private long retryNs = Times.NEVER;

  /** The name is in snake case, as it begins those of the line's counters. */
  Line(String name, UdpLine address, FeedPort port) {
    this.name = name;
    this.address = address;
    this.port = port;
    packets = port.counter(name + "_packets");
    lost = port.counter(name + "_lost");
  }

  boolean has(int candidate) {
    return link == candidate;
  }

  void open(long nowNs) {
    close();
    link = port.listen(address);
    heardNs = nowNs;
  }

  void close() {
    port.close(link);
    link = 0;
    retryNs = Times.NEVER;
  }

  void onListening() {
    backoff.reset();
    if (failure != null) {
      failure = null;
      port.clearWarning(name);
    }
  }

  void onClosed(String cause, long nowNs) {
    link = 0;
    failure = "cannot listen on " + address.address() + ": " + cause;
    port.warn(name, failure);
    retryNs = backoff.nextTryNs(nowNs);
    port.wakeAt(retryNs);
  }

  void onTimer(long nowNs) {
    if (nowNs >= retryNs) {
      open(nowNs);
    }
    port.wakeAt(retryNs);
  }

  /** Notes a packet with the numbers from {@code first} up to, but without, {@code packetEnd}. */
  void advance(long first, long packetEnd) {
    packets.increment();
    if (first > end && end > 0) {
      lost.add(first - end);
    }
    end = Math.max(end, packetEnd);
  }
}
