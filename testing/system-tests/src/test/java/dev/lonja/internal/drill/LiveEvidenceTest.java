package dev.lonja.internal.drill;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.Venue;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.FeedState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Late data and frozen sources, with the venues' real timers and Lonja's default settings. */
class LiveEvidenceTest {
  private final List<Event> books = new ArrayList<>();
  private VirtualStage stage;

  @ParameterizedTest
  @EnumSource(Venue.class)
  void aLinkWithAQuarterOfTheRateIsNotLiveAndSaysHowLateItIs(Venue venue) {
    start(venue);
    stage.apply(venues -> venues.route(venue).slow(0.25));
    stage.pass(ofSeconds(4));
    books.clear();
    stage.pass(ofSeconds(16));
    assertThat(stage.judge().feeds().get(venue.feed()).getReason().getText())
        .containsPattern("data arrives 1[345]\\.\\d s late");
    assertThat(books).isNotEmpty().noneMatch(LiveEvidenceTest::isLive);

    stage.apply(venues -> venues.route(venue).slow(1));
    stage.pass(ofSeconds(12));
    assertThat(stage.judge().state(venue.feed())).isEqualTo(FeedState.FEED_STATE_LIVE);
  }

  @ParameterizedTest
  @EnumSource(Venue.class)
  void aRestartOnALateLinkIsNeverLive(Venue venue) {
    start(venue);
    stage.apply(venues -> venues.route(venue).delay(ofSeconds(4)));
    stage.pass(ofSeconds(5));
    stage.restart();
    books.clear();
    stage.pass(ofSeconds(75));
    assertThat(books).isNotEmpty().noneMatch(LiveEvidenceTest::isLive);
  }

  @Test
  void whenBothSourcesFallSilentInTurnTheLastBooksStayAndGoStale() {
    start(Venue.INTRA, Venue.MEXFIX);
    stage.apply(venues -> venues.mexFix().dataSilence(true));
    stage.pass(ofSeconds(2));
    stage.rate(0);
    stage.pass(ofSeconds(1));
    Map<String, Event> last = new HashMap<>();
    books.forEach(event -> last.put(event.getInstrument(), event));
    books.clear();

    stage.apply(venues -> venues.intra().bothLines(line -> line.down(true)));
    stage.pass(ofSeconds(30));
    assertThat(books)
        .anyMatch(event -> event.getBook().getReason().getText().contains("has not caught up"))
        .allSatisfy(
            event -> assertThat(top(event)).isEqualTo(top(last.get(event.getInstrument()))));
  }

  @Test
  void aSourceThatSendsOnlyHeartbeatsLosesItsInstrumentsAndGetsThemBack() {
    start("\nlonja.feeds.mexder-fix.priority = 0", Venue.INTRA, Venue.MEXFIX);
    assertThat(stage.judge().booksFrom(Venue.INTRA.feed())).isZero();
    stage.apply(venues -> venues.mexFix().dataSilence(true));
    stage.pass(ofSeconds(3));
    stage.rate(0);
    stage.pass(Duration.ofMillis(1100));
    assertThat(stage.judge().state(Venue.MEXFIX.feed())).isEqualTo(FeedState.FEED_STATE_LIVE);
    assertThat(stage.judge().booksFrom(Venue.INTRA.feed())).isPositive();
    assertThat(stage.judge().booksBehind()).isEmpty();

    stage.apply(venues -> venues.mexFix().dataSilence(false));
    stage.rate(200);
    // The backlog is late data, so 5 s of current data come first, and then 5 s of steadiness.
    stage.pass(ofSeconds(11));
    assertThat(stage.judge().booksFrom(Venue.INTRA.feed())).isZero();
  }

  private void start(Venue... venues) {
    start("", venues);
  }

  private void start(String settings, Venue... venues) {
    stage =
        new VirtualStage(
            1,
            VirtualStage.realTimers(1).venues(Set.of(venues)),
            settings,
            VirtualStage.START,
            before -> {});
    stage.listen(
        event -> {
          if (event.hasBook()) {
            books.add(event);
          }
        });
    stage.restart();
    stage.rate(50);
    stage.awaitAllLive();
    stage.pass(ofSeconds(2));
  }

  private static boolean isLive(Event event) {
    return event.getBook().getState() == BookState.BOOK_STATE_LIVE;
  }

  private static List<String> top(Event event) {
    return Stream.of(event.getBook().getBidsList(), event.getBook().getAsksList())
        .map(
            side -> side.isEmpty() ? "" : side.get(0).getSize() + "@" + side.get(0).getPriceNanos())
        .toList();
  }
}
