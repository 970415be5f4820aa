package dev.lonja.internal.model;

import java.math.BigDecimal;

/** Exact prices: signed 64-bit counts of 10^-9. Zero and negative values are prices. */
public final class Prices {
  /** Decimal places that a price holds. */
  public static final int SCALE = 9;

  /** The price 1. */
  public static final long ONE = 1_000_000_000L;

  /** No price. */
  public static final long NONE = Long.MIN_VALUE;

  private Prices() {}

  /**
   * Reads a decimal such as {@code -12.25}. For configuration and tests, not for the fast path.
   *
   * @throws NumberFormatException if the text is no number, or does not fit without rounding
   */
  public static long parse(String text) {
    try {
      long price = new BigDecimal(text).scaleByPowerOfTen(SCALE).longValueExact();
      if (price != NONE) {
        return price;
      }
    } catch (ArithmeticException | NumberFormatException e) {
      throw notAPrice(text);
    }
    throw notAPrice(text);
  }

  /** Writes a price in plain decimals, without trailing zeros. */
  public static String format(long price) {
    return BigDecimal.valueOf(price, SCALE).stripTrailingZeros().toPlainString();
  }

  private static NumberFormatException notAPrice(String text) {
    return new NumberFormatException(
        "'" + text + "' is not a price: a number within 9,223,372,036 with at most 9 decimals");
  }
}
