package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The running {@link Statistics} of one instrument and day. It may be kept, and built many times.
 */
public final class StatisticsBuilder {
  private final InstrumentId instrument;
  private final LocalDate tradingDay;
  private final Map<String, String> details = new HashMap<>();
  private long open = Prices.NONE;
  private long high = Prices.NONE;
  private long low = Prices.NONE;
  private long last = Prices.NONE;
  private long lastSize = Sizes.NONE;
  private long vwap = Prices.NONE;
  private long auctionPrice = Prices.NONE;
  private long close = Prices.NONE;
  private long settlement = Prices.NONE;
  private long previousSettlement = Prices.NONE;
  private long highBid = Prices.NONE;
  private long lowAsk = Prices.NONE;
  private long volume = Sizes.NONE;
  private long openInterest = Sizes.NONE;
  private @Nullable Amount turnover;
  private long timeNs;

  StatisticsBuilder(InstrumentId instrument, LocalDate tradingDay) {
    this.instrument = instrument;
    this.tradingDay = tradingDay;
  }

  public StatisticsBuilder open(long value) {
    open = value;
    return this;
  }

  public StatisticsBuilder high(long value) {
    high = value;
    return this;
  }

  public StatisticsBuilder low(long value) {
    low = value;
    return this;
  }

  public StatisticsBuilder last(long value) {
    last = value;
    return this;
  }

  public StatisticsBuilder lastSize(long value) {
    lastSize = value;
    return this;
  }

  public StatisticsBuilder vwap(long value) {
    vwap = value;
    return this;
  }

  public StatisticsBuilder auctionPrice(long value) {
    auctionPrice = value;
    return this;
  }

  public StatisticsBuilder close(long value) {
    close = value;
    return this;
  }

  public StatisticsBuilder settlement(long value) {
    settlement = value;
    return this;
  }

  public StatisticsBuilder previousSettlement(long value) {
    previousSettlement = value;
    return this;
  }

  public StatisticsBuilder highBid(long value) {
    highBid = value;
    return this;
  }

  public StatisticsBuilder lowAsk(long value) {
    lowAsk = value;
    return this;
  }

  public StatisticsBuilder volume(long value) {
    volume = value;
    return this;
  }

  public StatisticsBuilder openInterest(long value) {
    openInterest = value;
    return this;
  }

  public StatisticsBuilder turnover(@Nullable Amount value) {
    turnover = value;
    return this;
  }

  public StatisticsBuilder timeNs(long value) {
    timeNs = value;
    return this;
  }

  /** Keeps something that the model has no place for. A null value removes it. */
  public StatisticsBuilder detail(String name, @Nullable String value) {
    Details.set(details, name, value);
    return this;
  }

  public Statistics build() {
    return new Statistics(
        instrument,
        tradingDay,
        open,
        high,
        low,
        last,
        lastSize,
        vwap,
        auctionPrice,
        close,
        settlement,
        previousSettlement,
        highBid,
        lowAsk,
        volume,
        openInterest,
        turnover,
        timeNs,
        details);
  }
}
