package dev.lonja.internal.mexfix;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * The trade that a statistics message repeats.
 *
 * @param timeNs {@link Times#NONE} if the venue gives none
 * @param setsLast false if its conditions (277) say that it is not the market's present price
 */
record LastTrade(
    long price,
    long size,
    long timeNs,
    boolean setsLast,
    @Nullable Side aggressor,
    @Nullable String tickDirection) {

  /** Times are compared within the day, because the venue gives them no date. */
  boolean isSameAs(@Nullable LastTrade other) {
    return other != null
        && price == other.price
        && size == other.size
        && (timeNs - other.timeNs) % Times.DAY == 0;
  }

  Trade toTrade(InstrumentId id, LocalDate day) {
    return Trade.builder(id, day, Trade.timed("q" + size + "p" + Prices.format(price), timeNs))
        .price(price)
        .size(size)
        .derived(true)
        .setsLast(setsLast)
        .aggressor(aggressor)
        .timeNs(timeNs)
        .detail("TickDirection", tickDirection)
        .build();
  }
}
