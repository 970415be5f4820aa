package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All the figures of an instrument's trading day, not only those that changed. What is not known is
 * {@link Prices#NONE}, {@link Sizes#NONE} or null.
 *
 * @param details what else the venue says, under the venue's names
 */
public record Statistics(
    InstrumentId instrument,
    LocalDate tradingDay,
    Figures figures,
    @Nullable Amount turnover,
    long timeNs,
    Map<String, String> details)
    implements Event {

  public Statistics {
    details = Details.copyOf(details);
  }

  public long get(Figure figure) {
    return figures.get(figure);
  }

  public long open() {
    return get(Figure.OPEN);
  }

  public long high() {
    return get(Figure.HIGH);
  }

  public long low() {
    return get(Figure.LOW);
  }

  public long last() {
    return get(Figure.LAST);
  }

  public long lastSize() {
    return get(Figure.LAST_SIZE);
  }

  public long vwap() {
    return get(Figure.VWAP);
  }

  public long auctionPrice() {
    return get(Figure.AUCTION_PRICE);
  }

  public long close() {
    return get(Figure.CLOSE);
  }

  public long settlement() {
    return get(Figure.SETTLEMENT);
  }

  public long previousSettlement() {
    return get(Figure.PREVIOUS_SETTLEMENT);
  }

  public long highBid() {
    return get(Figure.HIGH_BID);
  }

  public long lowAsk() {
    return get(Figure.LOW_ASK);
  }

  public long volume() {
    return get(Figure.VOLUME);
  }

  public long openInterest() {
    return get(Figure.OPEN_INTEREST);
  }

  public static StatisticsBuilder builder(InstrumentId instrument, LocalDate tradingDay) {
    return new StatisticsBuilder(instrument, tradingDay);
  }

  public StatisticsBuilder toBuilder() {
    StatisticsBuilder copy = builder(instrument, tradingDay).turnover(turnover).timeNs(timeNs);
    for (Figure figure : Figure.ALL) {
      copy.set(figure, get(figure));
    }
    details.forEach(copy::detail);
    return copy;
  }

  @Override
  public EventType type() {
    return EventType.STATISTICS;
  }
}
