package dev.lonja.client;

import dev.lonja.v1.Decimal;
import java.math.BigDecimal;

/** The API's integers as exact decimals, without trailing zeros after the point. */
public final class Decimals {
  private static final int PRICE_SCALE = 9;

  private Decimals() {}

  /** The price in a field whose name ends in {@code _nanos}. */
  public static BigDecimal price(long nanos) {
    return plain(nanos, PRICE_SCALE);
  }

  /** A size or a volume, given the {@code size_scale} of its event. */
  public static BigDecimal size(long size, int sizeScale) {
    return plain(size, sizeScale);
  }

  /** An amount, a multiplier or a ratio. */
  public static BigDecimal of(Decimal decimal) {
    return plain(decimal.getMantissa(), -decimal.getExponent());
  }

  static BigDecimal plain(long digits, int scale) {
    BigDecimal stripped = BigDecimal.valueOf(digits, scale).stripTrailingZeros();
    return stripped.scale() < 0 ? stripped.setScale(0) : stripped;
  }
}
