package dev.lonja.internal.simulator.market;

import java.math.BigDecimal;

/** Prices are exact, in units of 10^-9. */
public final class Prices {
  /** No price: a statistic not yet set, or the level of market orders. */
  public static final long NONE = Long.MIN_VALUE;

  private static final int SCALE = 9;

  private Prices() {}

  /** Reads a plain decimal. */
  public static long of(String decimal) {
    return new BigDecimal(decimal).movePointRight(SCALE).longValueExact();
  }

  /** Writes a plain decimal without trailing zeros. */
  public static String text(long price) {
    return BigDecimal.valueOf(price, SCALE).stripTrailingZeros().toPlainString();
  }
}
