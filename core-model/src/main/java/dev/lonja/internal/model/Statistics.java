package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All the figures of an instrument's trading day, not only those that changed. What is not known is
 * {@link Prices#NONE}, {@link Sizes#NONE} or null.
 *
 * @param auctionPrice the price of an auction, which is not the opening price
 * @param details what else the venue says, under the venue's names
 */
public record Statistics(
    InstrumentId instrument,
    LocalDate tradingDay,
    long open,
    long high,
    long low,
    long last,
    long lastSize,
    long vwap,
    long auctionPrice,
    long close,
    long settlement,
    long previousSettlement,
    long highBid,
    long lowAsk,
    long volume,
    long openInterest,
    @Nullable Amount turnover,
    long timeNs,
    Map<String, String> details)
    implements Event {

  public Statistics {
    details = Details.copyOf(details);
  }

  public static StatisticsBuilder builder(InstrumentId instrument, LocalDate tradingDay) {
    return new StatisticsBuilder(instrument, tradingDay);
  }

  public StatisticsBuilder toBuilder() {
    StatisticsBuilder copy =
        builder(instrument, tradingDay)
            .open(open)
            .high(high)
            .low(low)
            .last(last)
            .lastSize(lastSize)
            .vwap(vwap)
            .auctionPrice(auctionPrice)
            .close(close)
            .settlement(settlement)
            .previousSettlement(previousSettlement)
            .highBid(highBid)
            .lowAsk(lowAsk)
            .volume(volume)
            .openInterest(openInterest)
            .turnover(turnover)
            .timeNs(timeNs);
    details.forEach(copy::detail);
    return copy;
  }

  @Override
  public EventType type() {
    return EventType.STATISTICS;
  }
}
