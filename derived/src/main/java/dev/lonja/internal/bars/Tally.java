package dev.lonja.internal.bars;

import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Trade;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.LocalDate;

/** The figures of some trades. Of two trades at one time, the one added later is the later. */
final class Tally {
  private long open = Prices.NONE;
  private long high = Prices.NONE;
  private long low = Prices.NONE;
  private long close = Prices.NONE;
  private long openNs = Long.MAX_VALUE;
  private long closeNs = Long.MIN_VALUE;
  private long volume;
  private long pricedVolume;
  private int trades;

  /** Whether a trade's size or price is missing from the figures, being unknown or too large. */
  private boolean partial;

  /** Whether a trade that belongs in the average price cannot be weighed. */
  private boolean vwapUnknown;

  /** The sum of price times size, in 128 bits. It fits for as long as the volume fits in 64. */
  private long turnoverHigh;

  private long turnoverLow;

  void add(Trade trade, long timeNs) {
    long size = trade.countsForVolume() ? Math.max(0, trade.size()) : 0;
    if (volume + size < 0 || trades == Integer.MAX_VALUE) {
      partial = true;
      return;
    }
    trades++;
    volume += size;
    long price = trade.price();
    boolean sizeUnknown = trade.countsForVolume() && trade.size() == Sizes.NONE;
    boolean priceUnknown = trade.setsLast() && price == Prices.NONE;
    partial |= sizeUnknown || priceUnknown;
    vwapUnknown |= trade.setsLast() && trade.countsForVolume() && (sizeUnknown || priceUnknown);
    if (price == Prices.NONE || !trade.setsLast()) {
      return;
    }
    pricedVolume += size;
    long sum = turnoverLow + price * size;
    int carry = Long.compareUnsigned(sum, turnoverLow) < 0 ? 1 : 0;
    turnoverHigh += Math.multiplyHigh(price, size) + carry;
    turnoverLow = sum;
    addPrice(price, timeNs);
  }

  Tally copy() {
    Tally copy = new Tally();
    copy.open = open;
    copy.high = high;
    copy.low = low;
    copy.close = close;
    copy.openNs = openNs;
    copy.closeNs = closeNs;
    copy.volume = volume;
    copy.pricedVolume = pricedVolume;
    copy.trades = trades;
    copy.partial = partial;
    copy.vwapUnknown = vwapUnknown;
    copy.turnoverHigh = turnoverHigh;
    copy.turnoverLow = turnoverLow;
    return copy;
  }

  Bar bar(
      InstrumentId id,
      long startNs,
      long endNs,
      LocalDate day,
      boolean corrected,
      boolean incomplete) {
    return new Bar(
        id,
        startNs,
        endNs,
        day,
        open,
        high,
        low,
        close,
        volume,
        vwap(),
        trades,
        corrected,
        incomplete || partial);
  }

  private void addPrice(long price, long timeNs) {
    high = Math.max(high, price);
    low = low == Prices.NONE ? price : Math.min(low, price);
    if (timeNs < openNs) {
      openNs = timeNs;
      open = price;
    }
    if (timeNs >= closeNs) {
      closeNs = timeNs;
      close = price;
    }
  }

  private long vwap() {
    if (pricedVolume == 0 || vwapUnknown) {
      return Prices.NONE;
    }
    BigInteger turnover =
        BigInteger.valueOf(turnoverHigh + (turnoverLow >>> (Long.SIZE - 1)))
            .shiftLeft(Long.SIZE)
            .add(BigInteger.valueOf(turnoverLow));
    return new BigDecimal(turnover)
        .divide(BigDecimal.valueOf(pricedVolume), 0, RoundingMode.HALF_EVEN)
        .longValueExact();
  }
}
