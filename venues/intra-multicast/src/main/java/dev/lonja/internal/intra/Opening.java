package dev.lonja.internal.intra;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Hashes of a session's first messages, which tell a repeat of them from a fresh start. */
final class Opening {
  private static final int MESSAGES = 1024;

  private final int[] hashes = new int[MESSAGES];

  void clear() {
    Arrays.fill(hashes, 0);
  }

  /** Notes a packet, and says whether it has another message under a number that was seen. */
  boolean isContradictedBy(byte[] packet, long first) {
    boolean differs = false;
    long sequence = first;
    int at = Packet.FIRST_AT;
    for (; sequence < MESSAGES && at < packet.length; at = Packet.after(packet, at)) {
      int hash = ByteBuffer.wrap(packet, at, Packet.lengthAt(packet, at)).hashCode() * 2 + 1;
      int index = (int) sequence++;
      if (hashes[index] == 0) {
        hashes[index] = hash;
      }
      differs |= hashes[index] != hash;
    }
    return differs;
  }
}
