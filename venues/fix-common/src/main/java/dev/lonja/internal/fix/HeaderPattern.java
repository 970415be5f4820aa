package dev.lonja.internal.fix;

/**
 * The bytes of the last header, less its MsgSeqNum (34) and its SendingTime (52). Nearly every
 * header differs from the one before in those two values alone, and is then known by comparing a
 * few words. Places are counted from the start of the header.
 */
final class HeaderPattern {
  private static final int MAX_WORDS = 32;

  private final long[] words = new long[MAX_WORDS];
  private final long[] masks = new long[MAX_WORDS];

  /** 0 while there is no pattern. */
  private int length;

  void forget() {
    length = 0;
  }

  /** Takes the bytes from the start up to the end. A word must be readable from each of them. */
  void learn(byte[] bytes, int start, int end) {
    length = end - start <= MAX_WORDS * Long.BYTES ? end - start : 0;
    for (int at = 0; at < length; at += Long.BYTES) {
      words[at / Long.BYTES] = Words.at(bytes, start + at);
      masks[at / Long.BYTES] = -1L >>> (Byte.SIZE * Math.max(0, at + Long.BYTES - length));
    }
  }

  /** Lets the bytes from one place up to another differ. */
  void ignore(int from, int to) {
    for (int at = from; at < Math.min(to, length); at++) {
      masks[at / Long.BYTES] &= ~(0xFFL << (Byte.SIZE * (at % Long.BYTES)));
    }
  }

  /** Whether the bytes from the start on, all of them before the end, fit the pattern. */
  boolean matches(byte[] bytes, int start, int end) {
    if (length == 0 || length > end - start) {
      return false;
    }
    long difference = 0;
    for (int i = (length - 1) / Long.BYTES; i >= 0; i--) {
      difference |= (Words.at(bytes, start + i * Long.BYTES) ^ words[i]) & masks[i];
    }
    return difference == 0;
  }
}
