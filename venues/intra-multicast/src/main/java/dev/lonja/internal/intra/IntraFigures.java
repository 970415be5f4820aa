package dev.lonja.internal.intra;

import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import java.time.LocalDate;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One contract's statistics of the day, which can be gathered before it has a name. */
final class IntraFigures {
  long open = Prices.NONE;
  long high = Prices.NONE;
  long low = Prices.NONE;
  long last = Prices.NONE;
  long settlement = Prices.NONE;
  long previousSettlement = Prices.NONE;
  long openInterest = Sizes.NONE;

  /** The open interest as its message and as the catalog gave it. */
  @Nullable Integer rawOpenInterest;

  long listedOpenInterest = Sizes.NONE;
  @Nullable String volatility;

  TradePosition position = new TradePosition();
  boolean traded;
  boolean missedTrades;

  /** The open, high, low and last that came before the open, as they were sent. */
  byte @Nullable [] oldPrices;

  /** Whether the venue gave a last price before any trade was seen. */
  boolean pricedBeforeTrade;

  /** Whether the engine has been told from which volume to count, if that is known. */
  boolean counting;

  /** Whether there is anything to publish. */
  boolean known;

  long timeNs;

  void forgetPrices() {
    open = Prices.NONE;
    high = Prices.NONE;
    low = Prices.NONE;
    last = Prices.NONE;
    settlement = Prices.NONE;
    previousSettlement = Prices.NONE;
    volatility = null;
    pricedBeforeTrade = false;
  }

  Statistics toStatistics(InstrumentId id, LocalDate day) {
    return Statistics.builder(id, day)
        .set(Figure.OPEN, open)
        .set(Figure.HIGH, high)
        .set(Figure.LOW, low)
        .last(last)
        .set(Figure.SETTLEMENT, settlement)
        .set(Figure.PREVIOUS_SETTLEMENT, previousSettlement)
        .set(Figure.OPEN_INTEREST, openInterest)
        .timeNs(timeNs)
        .detail("open_interest_raw", Objects.toString(rawOpenInterest, null))
        .detail("volatility", volatility)
        .build();
  }
}
