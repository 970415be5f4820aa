package dev.lonja.internal.intra;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import java.time.LocalDate;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One contract's statistics of the day, which can be gathered before it has a name. */
final class Figures {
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

  /** The sum of the trades seen, which is the day's volume only if none was missed. */
  long volume;

  boolean missedTrades;
  boolean traded;

  /** Whether there is anything to publish. */
  boolean known;

  long shownVolume = Sizes.NONE;
  long timeNs;

  Statistics toStatistics(InstrumentId id, LocalDate day, long sessionVolume) {
    return Statistics.builder(id, day)
        .open(open)
        .high(high)
        .low(low)
        .last(last)
        .settlement(settlement)
        .previousSettlement(previousSettlement)
        .openInterest(openInterest)
        .volume(sessionVolume)
        .timeNs(timeNs)
        .detail("open_interest_raw", Objects.toString(rawOpenInterest, null))
        .detail("volatility", volatility)
        .build();
  }
}
