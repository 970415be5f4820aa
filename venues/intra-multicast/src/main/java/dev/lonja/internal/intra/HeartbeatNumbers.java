package dev.lonja.internal.intra;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.connector.Rule;
import java.util.Map;

/**
 * Finds out whether a heartbeat has the number of the next message or of the last one. Two packets
 * that follow each other on one line show it, and the answer is kept for the next run.
 */
final class HeartbeatNumbers {
  private static final String KEY = "intra.heartbeat-sequence";
  private static final Rule CARRIES_LAST =
      new Rule(
          "intra_heartbeat_has_last_number",
          "A heartbeat has the number of the last message, and not of the next.");

  private final FeedPort port;
  private final boolean configured;
  private boolean carriesLast;

  HeartbeatNumbers(Readings readings, FeedPort port) {
    this.port = port;
    configured = readings.heartbeat() != null;
    carriesLast =
        configured ? readings.heartbeat() == Readings.Carries.LAST : port.stored().containsKey(KEY);
  }

  /** The number of a packet's first message; for a heartbeat, that of the next message to come. */
  long firstOf(Line line, byte[] packet) {
    long sequence = Packet.sequence(packet);
    int count = Packet.count(packet);
    long sentMs = Wire.int64(packet, Packet.TIME_AT);
    boolean follows = sentMs > line.latestMs && Packet.session(packet) == line.latestSession;
    boolean repeatsNumber = follows && sequence == line.latestNumber && sequence > 0;
    if (repeatsNumber && !configured && (count == 0) != line.latestIsHeartbeat) {
      // A heartbeat repeats a message's number, or a message takes a heartbeat's.
      learn(count == 0);
    }
    line.latestIsHeartbeat = count == 0;
    line.latestNumber = count == 0 ? sequence : sequence + count - 1;
    line.latestSession = Packet.session(packet);
    line.clockMoves = sentMs > line.latestMs;
    line.latestMs = sentMs;
    return count > 0 ? sequence : Math.max(1, sequence + (carriesLast ? 1 : 0));
  }

  private void learn(boolean last) {
    if (last != carriesLast) {
      carriesLast = last;
      port.store(Map.of(KEY, last ? "last" : ""));
      if (last) {
        port.count(CARRIES_LAST);
      }
    }
  }
}
