package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.v1.Event;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.Listing;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Thirty days on a virtual clock, with faults on each, in a process that is never restarted. They
 * hold the March expiry, a holiday in each country, a half day and Madrid's change to summer time.
 * The hours are short, since a quiet FIX feed is probed every two seconds.
 */
class MonthTest {
  private static final LocalDate FIRST = LocalDate.of(2027, 3, 8);
  private static final LocalDate MEXICAN_HOLIDAY = LocalDate.of(2027, 3, 15);
  private static final LocalDate SPANISH_HOLIDAY = LocalDate.of(2027, 3, 29);
  private static final LocalDate HALF_DAY = LocalDate.of(2027, 3, 24);
  private static final String CALENDARS =
      """
      mexico { hours = "07:30-09:00", holidays = ["2027-03-15"] }
      lonja.feeds.mexder-intra.calendar = ${mexico}
      lonja.feeds.mexder-fix.calendar = ${mexico}
      lonja.feeds.meff.calendar {
        hours = "13:00-17:00"
        holidays = ["2027-03-29"]
        half-days { "2027-03-24" = "13:00-14:00" }
      }
      """;

  private final Random random = new Random(Long.getLong("month", 1));
  private final List<Instant> meffOpenings = new ArrayList<>();
  private final Set<String> ended = new HashSet<>();
  private final Set<String> days = new HashSet<>();
  private VirtualStage stage;
  private FeedState meff;

  @Test
  void thePromiseHoldsThroughHolidaysAnExpiryAndAChangeOfTheClocks() {
    SimulationOptions options =
        new SimulationOptions()
            .venues(Venue.INTRA, Venue.MEXFIX, Venue.MEFFGATE)
            .fixHeartbeat(Duration.ofSeconds(30))
            .logonSpacing(Duration.ofSeconds(48))
            .intraTimers(Duration.ofSeconds(5), Duration.ofSeconds(12))
            .catalogInterval(Duration.ofMinutes(10));
    Instant start = FIRST.atTime(7, 0).atZone(Mic.XMRV.zone()).toInstant();
    stage =
        new VirtualStage(
            1,
            options,
            CALENDARS,
            start,
            venues -> Stream.of(Mic.XEMD, Mic.XMRV).forEach(mic -> venues.market(mic).closeDay()));
    stage.listen(this::note);
    stage.restart();
    List<Instant> expectedOpenings = new ArrayList<>();

    for (LocalDate day : FIRST.datesUntil(FIRST.plusDays(30)).toList()) {
      boolean weekday = day.getDayOfWeek().getValue() <= 5;
      boolean spain = weekday && !day.equals(SPANISH_HOLIDAY);
      boolean mexico = weekday && !day.equals(MEXICAN_HOLIDAY);
      if (spain) {
        expectedOpenings.add(day.atTime(13, 0).atZone(Mic.XMRV.zone()).toInstant());
      }
      liveThrough(day, spain, mexico);
      assertThat(stage.judge().oracle().offences()).as("%s", day).isEmpty();
    }

    assertThat(meffOpenings).isEqualTo(expectedOpenings);
    assertThat(meffOpenings)
        .contains(Instant.parse("2027-03-26T12:00:00Z"), Instant.parse("2027-03-30T11:00:00Z"));
    assertThat(ended).contains("XEMD:IPC MR27", "XMRV:FIBXH7");
    assertThat(days).hasSize(2 * 21);
    assertThat(stage.judge().streams()).isEqualTo(1);
    assertThat(stage.instruments())
        .containsExactlyInAnyOrderElementsOf(stage.venues().truth().instruments());
  }

  private void liveThrough(LocalDate day, boolean spain, boolean mexico) {
    boolean spainAllDay = spain && !day.equals(HALF_DAY);
    stage.tickEvery(Duration.ofMinutes(1));
    stage.pass(until(Mic.XMRV, day, LocalTime.NOON));
    open(Mic.XMRV, day, LocalTime.of(13, 5), spain);
    if (spain && !spainAllDay) {
      trade(List.of(Venue.MEFFGATE));
      close(Mic.XMRV, day, LocalTime.of(13, 55));
    }
    open(Mic.XEMD, day, LocalTime.of(7, 35), mexico);
    List<Venue> trading =
        Stream.of(Venue.INTRA, Venue.MEXFIX, Venue.MEFFGATE)
            .filter(venue -> venue.mic() == Mic.XEMD ? mexico : spainAllDay)
            .toList();
    for (Venue venue : List.of(Venue.INTRA, Venue.MEXFIX, Venue.MEFFGATE)) {
      assertThat(stage.judge().state(venue.feed()))
          .as("%s %s", day, stage.judge().describeFeeds())
          .isEqualTo(
              trading.contains(venue) ? FeedState.FEED_STATE_LIVE : FeedState.FEED_STATE_CLOSED);
    }
    if (!trading.isEmpty()) {
      trade(trading);
    }
    close(Mic.XEMD, day, LocalTime.of(8, 55));
    close(Mic.XMRV, day, LocalTime.of(16, 55));
    idleUntil(Mic.XMRV, day, LocalTime.of(17, 5));
  }

  /** The venue starts its day an hour before, while the feeds' calendars keep them away. */
  private void open(Mic mic, LocalDate day, LocalTime time, boolean opens) {
    idleUntil(mic, day, time.minusHours(1));
    if (opens) {
      stage.apply(venues -> venues.market(mic).openDay(day));
    }
    idleUntil(mic, day, time.plusMinutes(15));
  }

  private void close(Mic mic, LocalDate day, LocalTime time) {
    idleUntil(mic, day, time);
    stage.apply(venues -> venues.market(mic).closeDay());
  }

  private void trade(List<Venue> venues) {
    List<Fault> faults =
        Stream.of(Fault.values())
            .filter(fault -> venues.contains(fault.venue()) && fault != Fault.MEFFGATE_DAY_CHANGE)
            .toList();
    Schedule schedule = new Schedule(random, 6, Duration.ofSeconds(20), faults);
    stage.tickEvery(Duration.ofMillis(10));
    stage.rate(100);
    schedule.play(stage, line -> {});
    stage.tickEvery(Duration.ofMillis(100));
    stage.rate(2);
    Judge judge = stage.judge();
    stage.pass(Duration.ofSeconds(90));
    stage.await(
        Duration.ofMinutes(20),
        () ->
            venues.stream()
                .allMatch(venue -> judge.state(venue.feed()) == FeedState.FEED_STATE_LIVE));
    stage.rate(0);
    stage.pass(Duration.ofMinutes(2));
    judge.oracle().settle(Long.MAX_VALUE);
    assertThat(judge.booksBehind())
        .as("%s%n%s", schedule, judge.describeFeeds())
        .noneMatch(id -> venues.stream().anyMatch(venue -> id.startsWith(venue.mic() + ":")));
  }

  private void idleUntil(Mic mic, LocalDate day, LocalTime time) {
    stage.tickEvery(Duration.ofSeconds(5));
    stage.pass(until(mic, day, time));
  }

  private Duration until(Mic mic, LocalDate day, LocalTime time) {
    return Duration.between(Times.toInstant(stage.nowNs()), day.atTime(time).atZone(mic.zone()));
  }

  private void note(Event event) {
    if (event.hasFeed() && event.getFeed().getName().equals(Venue.MEFFGATE.feed())) {
      FeedState state = event.getFeed().getState();
      if (meff == FeedState.FEED_STATE_CLOSED && state != meff) {
        meffOpenings.add(Times.toInstant(event.getReceiveTimeNs()).truncatedTo(ChronoUnit.MILLIS));
      }
      meff = state;
    } else if (event.hasDefinition()
        && event.getDefinition().getListing() != Listing.LISTING_LISTED) {
      ended.add(event.getInstrument());
    } else if (event.hasTrade()) {
      String today =
          Times.dateIn(Mic.valueOf(event.getInstrument().substring(0, 4)).zone(), stage.nowNs())
              .toString();
      assertThat(event.getTrade().getTradingDay()).isEqualTo(today);
      days.add(event.getInstrument().substring(0, 5) + today);
    }
  }
}
