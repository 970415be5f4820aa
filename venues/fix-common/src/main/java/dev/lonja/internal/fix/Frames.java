package dev.lonja.internal.fix;

import dev.lonja.internal.connector.Limits;

/** Checks the envelope of a message: BeginString, BodyLength and CheckSum. */
final class Frames {
  /** What is there could be the start of a message. */
  static final int INCOMPLETE = -1;

  /** The length of {@code 10=123} and its separator. */
  static final int TRAILER_LENGTH = 7;

  private static final byte[] BEGINNING = {'8', '=', 'F', 'I', 'X'};
  private static final int MAX_BEGIN_STRING = 12;
  private static final int MAX_LENGTH_DIGITS = 12;

  private Frames() {}

  /** Whether the bytes are {@code 8=FIX}, as far as they go. */
  static boolean mayBegin(byte[] bytes, int start, int limit) {
    for (int i = 0; i < BEGINNING.length && start + i < limit; i++) {
      if (bytes[start + i] != BEGINNING[i]) {
        return false;
      }
    }
    return true;
  }

  /** Where the message that begins here ends, or {@link #INCOMPLETE}. It takes constant time. */
  static int measure(byte[] bytes, int start, int limit) {
    int at = start + BEGINNING.length;
    for (; at < limit && bytes[at] != FixFields.SEPARATOR; at++) {
      if (at - start > MAX_BEGIN_STRING) {
        throw new BadMessage("BeginString (8) is not a FIX version");
      }
    }
    if (at + 3 >= limit) {
      return INCOMPLETE;
    }
    if (bytes[at + 1] != '9' || bytes[at + 2] != '=') {
      throw new BadMessage("BodyLength (9) is not the second field");
    }
    int digits = at + 3;
    int length = 0;
    for (at = digits; at < limit && bytes[at] != FixFields.SEPARATOR; at++) {
      int digit = bytes[at] - '0';
      length = length * 10 + digit;
      if (digit < 0 || digit > 9 || at - digits >= MAX_LENGTH_DIGITS) {
        throw new BadMessage("BodyLength (9) is not a number");
      }
      if (length > Limits.MESSAGE_BYTES) {
        throw new BadMessage("BodyLength (9) is over the limit of " + Limits.MESSAGE_BYTES);
      }
    }
    int trailer = at + 1 + length;
    if (trailer + TRAILER_LENGTH > limit) {
      return INCOMPLETE;
    }
    long word = Words.at(bytes, trailer - 1);
    if ((word & 0xFF000000FFFFFFFFL) != 0x010000003D303101L) { // |10=???|
      throw new BadMessage("no CheckSum (10) is where BodyLength 9=" + length + " points");
    }
    return trailer + TRAILER_LENGTH;
  }

  /** Checks the sum of a measured message, and points the reader at it. */
  static void open(byte[] bytes, int start, int end, FixMessage message) {
    int trailer = end - TRAILER_LENGTH;
    long digits = Words.digits(Words.at(bytes, trailer - 1) >>> 32, 3);
    int sum = Words.checksum(bytes, start, trailer);
    if (!Words.areDigits(digits) || Words.number(digits) != sum) {
      throw new BadMessage("CheckSum (10) is wrong: the bytes sum to " + sum);
    }
    int afterLength = FixFields.separatorFrom(bytes, FixFields.separatorFrom(bytes, start) + 1) + 1;
    message.point(bytes, start, afterLength, trailer);
  }
}
