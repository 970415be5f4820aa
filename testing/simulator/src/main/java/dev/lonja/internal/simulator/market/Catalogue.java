package dev.lonja.internal.simulator.market;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.TemporalAdjusters;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Which contracts a market lists on a date. */
interface Catalogue {
  /** The well-known contracts, the most traded first. */
  List<SimulatedContract> standard(LocalDate day);

  /** One of an endless series of further contracts, to reach a given number of instruments. */
  SimulatedContract filler(LocalDate day, int index);

  /** One of the option strikes that may be added during the day; none if there are no options. */
  Optional<SimulatedContract> newStrike(LocalDate day, int index);

  static Catalogue of(Mic mic) {
    return switch (mic) {
      case XEMD -> new MexDerCatalogue();
      case XMRV -> new MeffCatalogue();
      case XOFF -> new BrokerCatalogue();
    };
  }

  /** The next expiries on or after a day, in months that are a multiple of {@code everyMonths}. */
  static List<LocalDate> expiries(
      LocalDate day, int count, int everyMonths, Function<YearMonth, LocalDate> rule) {
    return Stream.iterate(YearMonth.from(day), month -> month.plusMonths(1))
        .filter(month -> month.getMonthValue() % everyMonths == 0)
        .map(rule)
        .filter(expiry -> !expiry.isBefore(day))
        .limit(count)
        .toList();
  }

  /** The first quarterly expiry on or after a day. */
  static LocalDate nextQuarter(LocalDate day) {
    return expiries(day, 1, 3, Catalogue::thirdFriday).get(0);
  }

  static LocalDate thirdFriday(YearMonth month) {
    return third(DayOfWeek.FRIDAY, month);
  }

  static LocalDate third(DayOfWeek weekday, YearMonth month) {
    return month.atDay(1).with(TemporalAdjusters.dayOfWeekInMonth(3, weekday));
  }

  /** Three capital letters that differ for each number below 17,576. */
  static String letters(int number) {
    return new String(
        new char[] {
          (char) ('A' + number / 676 % 26),
          (char) ('A' + number / 26 % 26),
          (char) ('A' + number % 26)
        });
  }

  /** A believable premium: the intrinsic value, and 2% of the underlying for time. */
  static long premium(Product underlying, SimulatedContract.Kind kind, long strike) {
    long difference = underlying.reference() - strike;
    long intrinsic = Math.max(0, kind == SimulatedContract.Kind.CALL ? difference : -difference);
    long ticks = (intrinsic + underlying.reference() / 50) / underlying.tick();
    return Math.max(ticks, 15) * underlying.tick();
  }
}
