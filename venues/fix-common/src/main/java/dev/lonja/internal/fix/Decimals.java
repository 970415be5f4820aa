package dev.lonja.internal.fix;

import dev.lonja.internal.model.Prices;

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
    long quick = length <= Long.BYTES ? shortScaled(Words.at(bytes, from), length, scale) : INVALID;
    return quick != INVALID ? quick : scaledByteByByte(bytes, from, to, scale);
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

  /** The price in a word's first 0 to 8 characters; {@link #INVALID} for one with a sign too. */
  static long shortPrice(long word, int length) {
    return shortScaled(word, length, Prices.SCALE);
  }

  /** The number in a word's first characters; {@link #INVALID} unless they are 1 to 7 digits. */
  static long shortWhole(long word, int length) {
    long digits = Words.digits(word, length);
    return length % Long.BYTES != 0 && Words.areDigits(digits) ? Words.number(digits) : INVALID;
  }

  /** A number of up to 8 digits times 10^scale. */
  static long scaleUp(long number, int scale) {
    return number * POWERS_OF_TEN[scale];
  }

  /** Takes the point out without a branch, as no predictor can tell which prices have one. */
  private static long shortScaled(long word, int length, int scale) {
    long text = Words.digits(word, length);
    long point = Long.lowestOneBit(Words.matches(text, '.' ^ '0'));
    long digits = without(point, text);
    int decimals = (Long.numberOfLeadingZeros(point) >>> 3) & (Long.BYTES - 1);
    boolean hasDigit = length + (point >> (Long.SIZE - 1)) > 0;
    return hasDigit && decimals <= scale ? scaledDigits(digits, scale - decimals) : INVALID;
  }

  private static long without(long point, long text) {
    long upToPoint = ((point << 1) - 1) & ((point | -point) >> (Long.SIZE - 1));
    return ((text << Byte.SIZE) & upToPoint) | (text & ~upToPoint);
  }

  private static long scaledDigits(long digits, int scale) {
    return Words.areDigits(digits) ? scaleUp(Words.number(digits), scale) : INVALID;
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
