package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.internal.simulator.fix.FixSessionReading;
import dev.lonja.internal.simulator.reading.Readings;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A new day in a moving market, with no calendar to keep the feeds away while it comes. */
class MidnightTest {
  private static final List<Set<Venue>> LINE_UPS =
      List.of(
          EnumSet.of(Venue.INTRA),
          EnumSet.of(Venue.MEXFIX),
          EnumSet.of(Venue.INTRA, Venue.MEXFIX),
          EnumSet.of(Venue.MEFFGATE),
          EnumSet.of(Venue.FIX42));

  private VirtualStage stage;

  /** A day on which nothing expires, the day of TIIE's expiry, and the quarter's. */
  static Stream<Arguments> days() {
    return LocalDate.of(2027, 3, 17)
        .datesUntil(LocalDate.of(2027, 3, 20))
        .flatMap(day -> LINE_UPS.stream().map(venues -> Arguments.of(day, venues)));
  }

  @AfterEach
  void everyBookIsLiveOnceBothHaveTheNewDay() {
    stage.rate(100);
    stage.pass(Duration.ofSeconds(10));
    assertThatListedBooksAreRight();
    assertThat(stage.judge().isAllLive()).as("%s", stage.judge().describeFeeds()).isTrue();
    assertThat(stage.judge().oracle().tradesSeen()).isPositive();
  }

  @ParameterizedTest
  @MethodSource("days")
  void theVenueChangesItsDayAtMidnight(LocalDate day, Set<Venue> venues) {
    trade(day, LocalTime.of(23, 59, 55), venues);
    for (int tick = 0; tick < 2_000; tick++) {
      stage.tick();
      stage.apply(Venues::followDate);
    }
  }

  /** MexFix deletes nothing, so what has expired there is kept, not live, until midnight. */
  @ParameterizedTest
  @MethodSource("days")
  void theVenueChangesItsDayBeforeMidnight(LocalDate day, Set<Venue> venues) {
    trade(day, LocalTime.of(23, 59, 50), venues);
    stage.apply(Venues::nextDay);
    stage.pass(Duration.ofSeconds(5));
    assertThatListedBooksAreRight();
  }

  @ParameterizedTest
  @MethodSource("days")
  void theVenueIsClosedOverMidnight(LocalDate day, Set<Venue> venues) {
    trade(day, LocalTime.of(23, 59, 50), venues);
    stage.apply(all -> venues.forEach(venue -> all.market(venue.mic()).closeDay()));
    stage.pass(Duration.ofSeconds(20));
    stage.apply(Venues::followDate);
  }

  @Test
  void mexFixKeepsItsNumbersAndRefusesOursInSpanishWithoutNamingTheRightOne() {
    Readings readings =
        Readings.of(
            FixSessionReading.NUMBERS_OUTLAST_THE_DAY, FixSessionReading.REFUSALS_IN_SPANISH);
    trade(LocalDate.of(2027, 3, 17), LocalTime.of(23, 59, 55), EnumSet.of(Venue.MEXFIX), readings);
    for (int tick = 0; tick < 2_000; tick++) {
      stage.tick();
      stage.apply(Venues::followDate);
    }

    assertThat(stage.venues().mexFix().refusals())
        .filteredOn(refusal -> refusal.contains("too low"))
        .hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "fix42-separate-messages,fix42-volume-with-statistics",
        "fix42-separate-messages,fix42-statistics-first,fix42-no-trade-times",
        "fix42-separate-updates,fix42-newest-first,fix42-trade-dates",
        "fix42-no-volume,fix42-whole-seconds"
      })
  void aFix42VenueShowsYesterdaysFiguresUntilItTrades(String more) {
    Readings readings =
        Readings.NONE.changed("fix42-yesterdays-figures," + more, Venue.allReadings());
    trade(LocalDate.of(2027, 3, 17), LocalTime.of(23, 59, 55), EnumSet.of(Venue.FIX42), readings);
    stage.rate(0);
    for (int tick = 0; tick < 2_000; tick++) {
      stage.tick();
      stage.apply(Venues::followDate);
    }
  }

  private void trade(LocalDate day, LocalTime time, Set<Venue> venues) {
    trade(day, time, venues, Readings.NONE);
  }

  private void trade(LocalDate day, LocalTime time, Set<Venue> venues, Readings readings) {
    Instant start = day.atTime(time).atZone(venues.iterator().next().mic().zone()).toInstant();
    stage =
        new VirtualStage(
            1, Drill.options(1).venues(venues).readings(readings), "", start, all -> {});
    stage.restart();
    stage.awaitAllLive();
    stage.rate(100);
    stage.pass(Duration.ofSeconds(1));
  }

  private void assertThatListedBooksAreRight() {
    Judge judge = stage.judge();
    stage.settle(Rig.PATIENCE);
    assertThat(judge.oracle().offences()).isEmpty();
    assertThat(judge.booksBehind()).as("%s", judge.describeFeeds()).isEmpty();
  }
}
