package dev.lonja.internal.fix;

/** Reads decimal numbers exactly. Eight bytes must be readable from the start of each. */
final class Decimals {
  /** The text is no number, or does not fit. */
  static final long INVALID = Long.MIN_VALUE;

  private static final long[] POWERS_OF_TEN = {
    1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000
  };

  private Decimals() {}

  /** The number times 10^scale, for a scale up to 9, or {@link #INVALID}. */
  static long scaled(byte[] bytes, int from, int to, int scale) {
    int length = to - from;
    if (length >= 1 && length <= Long.BYTES) {
      long digits = Words.digits(Words.at(bytes, from), length);
      long point = Words.matches(digits, '.' ^ '0');
      int decimals = 0;
      if (point != 0 && length > 1) {
        int index = Words.firstByte(point);
        long before = (1L << (index * Byte.SIZE)) - 1;
        digits = ((digits & before) << Byte.SIZE) | (digits & (~before << Byte.SIZE));
        decimals = Long.BYTES - 1 - index;
      }
      if (Words.areDigits(digits) && decimals <= scale) {
        return Words.number(digits) * POWERS_OF_TEN[scale - decimals];
      }
    }
    return scaledByteByByte(bytes, from, to, scale);
  }

  /** As {@link #scaled} with a scale of 0, but quicker for a number without a point. */
  static long whole(byte[] bytes, int from, int to) {
    int length = to - from;
    if (length >= 1 && length <= Long.BYTES) {
      long digits = Words.digits(Words.at(bytes, from), length);
      if (Words.areDigits(digits)) {
        return Words.number(digits);
      }
    }
    return scaledByteByByte(bytes, from, to, 0);
  }

  private static long scaledByteByByte(byte[] bytes, int from, int to, int scale) {
    boolean negative = from < to && bytes[from] == '-';
    boolean sawDigit = false;
    boolean sawPoint = false;
    int places = scale;
    long value = 0;
    for (int at = negative ? from + 1 : from; at < to; at++) {
      int digit = bytes[at] - '0';
      if (bytes[at] == '.' && !sawPoint) {
        sawPoint = true;
        continue;
      }
      boolean beyondScale = sawPoint && places == 0;
      if (digit < 0 || digit > (beyondScale ? 0 : 9)) {
        return INVALID;
      }
      sawDigit = true;
      if (!beyondScale) {
        if (value > (Long.MAX_VALUE - digit) / 10) {
          return INVALID;
        }
        value = value * 10 + digit;
        places -= sawPoint ? 1 : 0;
      }
    }
    long scaled = value * POWERS_OF_TEN[places];
    if (!sawDigit || scaled < 0 || Math.multiplyHigh(value, POWERS_OF_TEN[places]) != 0) {
      return INVALID;
    }
    return negative ? -scaled : scaled;
  }
}
