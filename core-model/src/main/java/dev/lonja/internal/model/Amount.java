package dev.lonja.internal.model;

import java.math.BigDecimal;

/** An exact decimal that may outgrow a price, such as turnover: mantissa x 10^exponent. */
public record Amount(long mantissa, int exponent) {
  public static final Amount ONE = new Amount(1, 0);

  /** Drops trailing zeros, so that equal values are equal. */
  public Amount {
    while (mantissa != 0 && mantissa % 10 == 0) {
      mantissa /= 10;
      exponent++;
    }
    if (mantissa == 0) {
      exponent = 0;
    }
  }

  /** Converts exactly, or throws {@link ArithmeticException} if the digits exceed 64 bits. */
  public static Amount of(BigDecimal value) {
    BigDecimal shortest = value.stripTrailingZeros();
    return new Amount(shortest.unscaledValue().longValueExact(), -shortest.scale());
  }

  public BigDecimal toBigDecimal() {
    return BigDecimal.valueOf(mantissa, -exponent);
  }

  @Override
  public String toString() {
    return toBigDecimal().toPlainString();
  }
}
