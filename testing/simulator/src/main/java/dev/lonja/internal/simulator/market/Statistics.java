package dev.lonja.internal.simulator.market;

import org.jspecify.annotations.Nullable;

/**
 * An instrument's figures for the day. A price not yet set is {@link Prices#NONE}.
 *
 * @param open the first price
 * @param high the highest price
 * @param low the lowest price
 * @param lastTrade the latest trade that set the last price
 * @param falling whether the last change of price was downwards
 * @param repeated whether the last price equals the one before
 * @param volume contracts traded, less those of cancelled trades
 * @param previousSettlement yesterday's settlement price
 * @param settlement today's, once the market has closed
 * @param openInterest contracts open at the start of the day
 */
public record Statistics(
    long open,
    long high,
    long low,
    @Nullable Trade lastTrade,
    boolean falling,
    boolean repeated,
    long volume,
    long previousSettlement,
    long settlement,
    long openInterest) {

  static Statistics opening(long previousSettlement, long openInterest) {
    long none = Prices.NONE;
    return new Statistics(
        none, none, none, null, false, true, 0, previousSettlement, none, openInterest);
  }

  /** The last price. */
  public long last() {
    return lastTrade == null ? Prices.NONE : lastTrade.price();
  }

  Statistics after(Trade trade) {
    if (!trade.setsLastPrice()) {
      return with(volume + trade.size(), settlement);
    }
    long price = trade.price();
    boolean first = lastTrade == null;
    boolean same = first || price == last();
    return new Statistics(
        first ? price : open,
        first ? price : Math.max(high, price),
        first ? price : Math.min(low, price),
        trade,
        same ? falling : price < last(),
        same,
        volume + trade.size(),
        previousSettlement,
        settlement,
        openInterest);
  }

  Statistics without(Trade trade) {
    return with(volume - trade.size(), settlement);
  }

  Statistics settled() {
    return with(volume, lastTrade == null ? previousSettlement : last());
  }

  private Statistics with(long newVolume, long newSettlement) {
    return new Statistics(
        open,
        high,
        low,
        lastTrade,
        falling,
        repeated,
        newVolume,
        previousSettlement,
        newSettlement,
        openInterest);
  }
}
