package dev.lonja.internal.mexfix;

import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Times;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneId;

/**
 * Judges whether statistics are today's. They carry no date, and the venue may show those of the
 * last session until it opens, or until the contract trades.
 */
final class TradingDays {
  /** What one message says of its day, if nothing is known of the messages before it. */
  enum Verdict {
    TODAY,
    EARLIER,
    /** Only the last trade's time says so, which is wrong if the venue's clocks disagree. */
    PROBABLY_EARLIER
  }

  private static final long NOON_NS = 12 * Times.HOUR;

  /** The market's phase, as the venue last gave it on this connection. */
  Phase phase = Phase.UNKNOWN;

  /** Whether a trade that was made today has been seen with a time of an earlier day. */
  boolean tradeTimesMislead;

  private final ZoneId zone;
  private LocalDate today = LocalDate.EPOCH;
  private long startNs;

  TradingDays(ZoneId zone) {
    this.zone = zone;
  }

  LocalDate today() {
    return today;
  }

  void begin(LocalDate day) {
    today = day;
    startNs = Times.startOf(day, zone);
    phase = Phase.UNKNOWN;
  }

  /** The last weekday before today. */
  LocalDate dayBefore() {
    LocalDate day = today.minusDays(1);
    while (isWeekend(day)) {
      day = day.minusDays(1);
    }
    return day;
  }

  boolean mayBeTrading() {
    return phase != Phase.PRE_OPEN && phase != Phase.CLOSED;
  }

  Verdict judge(MexFixFigures figures, long sentNs, long nowNs) {
    if (!figures.showsASession()) {
      return Verdict.TODAY;
    }
    if (phase == Phase.PRE_OPEN || (phase == Phase.CLOSED && isWeekend(today))) {
      return Verdict.EARLIER;
    }
    boolean sessionOver = phase == Phase.CLOSED || figures.isSettled();
    LastTrade trade = figures.trade;
    if (trade == null || trade.timeNs() == Times.NONE || tradeTimesMislead) {
      return sessionOver && nowNs - startNs < NOON_NS ? Verdict.EARLIER : Verdict.TODAY;
    }
    // The trade's age is taken on the venue's clock, and the start of the day on ours.
    if (sentNs - trade.timeNs() <= nowNs - startNs + Times.SECOND) {
      return Verdict.TODAY;
    }
    return sessionOver ? Verdict.EARLIER : Verdict.PROBABLY_EARLIER;
  }

  private static boolean isWeekend(LocalDate day) {
    return day.getDayOfWeek() == DayOfWeek.SATURDAY || day.getDayOfWeek() == DayOfWeek.SUNDAY;
  }
}
