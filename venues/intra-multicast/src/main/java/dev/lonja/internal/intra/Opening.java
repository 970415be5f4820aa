package dev.lonja.internal.intra;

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
    for (; sequence < MESSAGES && at < Packet.length(packet); at = Packet.after(packet, at)) {
      int hash = 1;
      for (int i = at; i < at + Packet.lengthAt(packet, at); i++) {
        hash = 31 * hash + 2 * packet[i];
      }
      int index = (int) sequence++;
      if (hashes[index] == 0) {
        hashes[index] = hash;
      }
      differs |= hashes[index] != hash;
    }
    return differs;
  }
}
