package dev.lonja.internal.fix42;

import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Finds the trading day of a time. It remembers the latest day, which seldom changes. */
final class TradingDays {
  private final ZoneId zone;
  private LocalDate day = LocalDate.EPOCH;
  private long startNs;
  private long endNs;

  TradingDays(ZoneId zone) {
    this.zone = zone;
  }

  LocalDate of(long timeNs) {
    if (timeNs < startNs || timeNs >= endNs) {
      day = Times.dateIn(zone, timeNs);
      startNs = Times.startOf(day, zone);
      endNs = Times.endOf(day, zone);
    }
    return day;
  }

  /** The day of an entry; null if the entry has neither a date nor a time. */
  @Nullable LocalDate of(Entry entry) {
    return entry.timeNs() == Times.NONE ? entry.date() : of(entry.timeNs());
  }
}
