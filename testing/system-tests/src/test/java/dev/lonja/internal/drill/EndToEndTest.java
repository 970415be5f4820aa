package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.FeedState;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The venues, a server and a gRPC client, over real sockets. */
@Timeout(300)
class EndToEndTest {
  static Stream<Set<Venue>> eachAloneAndAllTogether() {
    return Stream.concat(
        Stream.of(Venue.values()).map(EnumSet::of), Stream.of(EnumSet.allOf(Venue.class)));
  }

  @ParameterizedTest
  @MethodSource("eachAloneAndAllTogether")
  void theClientHoldsTheTruthAfterAHundredThousandEvents(Set<Venue> venues) throws IOException {
    SimulationOptions options =
        new SimulationOptions()
            .venues(venues)
            .stepRate(50_000)
            .fixHeartbeat(Duration.ofSeconds(30))
            .intraTimers(Duration.ofMillis(250), Duration.ofSeconds(60));
    try (Rig rig = Rig.start(options, "")) {
      Judge judge = rig.judge();
      Truth truth = rig.simulation().truth();

      // In rounds, so that a starved machine cannot fall further behind than INTRA replays.
      for (int round = 0; round < 10; round++) {
        rig.simulation().step(10_000);
        rig.await(Rig.PATIENCE, () -> judge.booksBehind().isEmpty());
      }
      rig.await(Rig.PATIENCE, () -> judge.oracle().tradesSeen() >= truth.tradeCount());
      rig.settle(Rig.PATIENCE);

      assertThat(judge.oracle().offences()).isEmpty();
      assertThat(judge.booksBehind()).isEmpty();
      assertThat(judge.oracle().tradesSeen()).isEqualTo(truth.tradeCount()).isGreaterThan(5_000);
      assertThat(judge.streams()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aKilledVenueIsStaleAndThenLiveAndRightOnTheSameStream(Venue venue) throws IOException {
    SimulationOptions options =
        new SimulationOptions()
            .venues(venue)
            .intraTimers(Duration.ofMillis(100), Duration.ofSeconds(1));
    try (Rig rig = Rig.start(options, "")) {
      Judge judge = rig.judge();
      Map<String, BookState> states = new ConcurrentHashMap<>();
      rig.listen(event -> noteState(event, states));
      List<String> ids = rig.simulation().truth().instruments();

      for (int round = 0; round < 3; round++) {
        rig.simulation().step(500);
        rig.simulation().kill(venue);
        rig.simulation().step(500);
        assertThat(
                rig.await(
                    Rig.PATIENCE,
                    () ->
                        judge.state(venue.feed()) == FeedState.FEED_STATE_DOWN
                            && ids.stream()
                                .allMatch(id -> states.get(id) == BookState.BOOK_STATE_STALE)))
            .as("%s", states)
            .isTrue();

        rig.simulation().restart(venue);
        assertThat(rig.settle(Rig.PATIENCE)).as("%s", judge.describeFeeds()).isTrue();
      }

      assertThat(judge.oracle().offences()).isEmpty();
      assertThat(judge.streams()).isEqualTo(1);
    }
  }

  private static void noteState(Event event, Map<String, BookState> states) {
    if (event.hasBook()) {
      states.put(event.getInstrument(), event.getBook().getState());
    }
  }
}
