package dev.lonja.internal.simulator.intra;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Puts messages into packets, which are the same on UDP and from the TCP services. */
final class Packets {
  static final int HEADER_BYTES = 17;
  static final int MAX_BYTES = 1_400;
  static final int MAX_MESSAGES = 127;

  private Packets() {}

  /** One packet; without messages, a heartbeat. */
  static byte[] of(int group, int session, int sequence, long nowNs, List<byte[]> messages) {
    int length = HEADER_BYTES + messages.stream().mapToInt(message -> 2 + message.length).sum();
    ByteBuffer packet = ByteBuffer.allocate(length);
    packet.putShort((short) length).put((byte) messages.size()).put((byte) group);
    packet.put((byte) session).putInt(sequence).putLong(TimeUnit.NANOSECONDS.toMillis(nowNs));
    messages.forEach(message -> packet.putShort((short) message.length).put(message));
    return packet.array();
  }

  /** How many messages, from an index on, fit in one packet. */
  static int fitting(List<byte[]> messages, int from, int atMost) {
    int length = HEADER_BYTES;
    int count = 0;
    while (from + count < messages.size() && count < atMost) {
      length += 2 + messages.get(from + count).length;
      if (length > MAX_BYTES) {
        break;
      }
      count++;
    }
    return count;
  }
}
