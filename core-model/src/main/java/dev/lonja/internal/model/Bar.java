package dev.lonja.internal.model;

import java.time.LocalDate;

/**
 * The trades of one instrument from {@code startNs} up to, but not at, {@code endNs}. It replaces
 * any earlier bar of the same instrument and interval. A missing price is {@link Prices#NONE}.
 *
 * @param corrected whether it has changed since its interval ended
 * @param incomplete whether trades may be missing from it
 */
public record Bar(
    InstrumentId instrument,
    long startNs,
    long endNs,
    LocalDate tradingDay,
    long open,
    long high,
    long low,
    long close,
    long volume,
    long vwap,
    int trades,
    boolean corrected,
    boolean incomplete)
    implements Event {

  @Override
  public EventType type() {
    return EventType.BAR;
  }
}
