package dev.lonja.internal.drill;

import static dev.lonja.internal.simulator.Venue.INTRA;
import static dev.lonja.internal.simulator.Venue.MEFFGATE;
import static dev.lonja.internal.simulator.Venue.MEXFIX;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.v1.Event;
import dev.lonja.v1.FeedAction;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each of the judge's checks fails against a server that is broken in that one way. */
class JudgeTest {
  private static final Duration PATIENCE = Duration.ofSeconds(8);

  private VirtualStage stage;

  @Test
  void aGapFailsAFaultThatAllowsAFullRecovery() {
    String noServices = "lonja.feeds.mexder-intra { replay = null, snapshot = null }";
    start(Drill.options(1), Drill.TIMERS + noServices, BrokenVenues.INSTALLED);
    Outcome outcome = run("intra-gap");
    assertThat(outcome.score().needlessGaps()).isPositive();
    assertThat(outcome.score().lost()).isZero();
    assertThat(outcome.passed()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"intra-late-link", "mexfix-slow-link", "meffgate-slow-link"})
  void booksThatStayLiveOnLateDataAreWrongWhateverTheClocksSay(String fault) {
    SimulationOptions options = Drill.options(1);
    for (var venue : List.of(INTRA, MEXFIX, MEFFGATE)) {
      options.clockAhead(venue, Duration.ofHours(1));
    }
    start(options, Drill.TIMERS, BrokenVenues.blindToLateness());
    assertThat(run(fault).score().wrongBooks()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void booksThatStayLiveThroughFourSecondsOfSilenceAreWrong(boolean probing) {
    String settings = probing ? "" : "lonja.feeds.meff.silence-probe = off";
    start(VirtualStage.realTimers(1), settings, BrokenVenues.INSTALLED);
    stage.rate(100);
    stage.apply(Fault.MEFFGATE_SILENT::begin);
    stage.pass(Duration.ofSeconds(5));
    assertThat(stage.judge().score().wrongBooks() == 0).isEqualTo(probing);
  }

  @Test
  void booksThatStayWithAStuckSourceWhileItsStandbyMovesAreWrong() {
    start(Drill.options(1), Drill.TIMERS, BrokenVenues.INSTALLED);
    stage.operate("mexder-intra", FeedAction.FEED_ACTION_PIN);
    assertThat(run("switch-intra-only-heartbeats").score().wrongBooks()).isPositive();
  }

  @Test
  void gapsThatLeaveOutTheirVolumeDoNotAddUp() {
    assertThat(wrongVolumes(event -> event)).isZero();
    assertThat(
            wrongVolumes(
                event ->
                    event.hasGap()
                        ? event.toBuilder()
                            .setGap(event.getGap().toBuilder().clearMissedVolume())
                            .build()
                        : event))
        .isPositive();
  }

  @Test
  void aVolumeOfZeroInMidSessionIsWrong() {
    assertThat(
            wrongVolumes(
                event ->
                    event.hasStatistics()
                        ? event.toBuilder()
                            .setStatistics(event.getStatistics().toBuilder().setVolume(0))
                            .build()
                        : event))
        .isPositive();
  }

  @Test
  void aServerThatKeepsItsLossesQuietLosesTrades() {
    start(Drill.options(1).venues(MEFFGATE), "", BrokenVenues.INSTALLED);
    stage.distort(event -> event.hasGap() ? event.toBuilder().clearGap().build() : event);
    assertThat(run("meffgate-no-replay").score().lost()).isPositive();
  }

  @Test
  void aTradeThatComesTwiceIsRepeated() {
    start(Drill.options(1).venues(MEFFGATE), "", BrokenVenues.INSTALLED);
    Map<String, Event> first = new HashMap<>();
    stage.distort(
        event ->
            event.hasTrade()
                ? first.computeIfAbsent(event.getInstrument(), id -> event).toBuilder()
                    .setSeq(event.getSeq())
                    .build()
                : event);
    assertThat(run("meffgate-gap").score().repeated()).isPositive();
  }

  private long wrongVolumes(UnaryOperator<Event> distortion) {
    start(Drill.options(1).venues(MEXFIX), "", BrokenVenues.INSTALLED);
    stage.distort(distortion);
    return run("mexfix-killed").score().wrongVolumes();
  }

  private void start(SimulationOptions options, String settings, List<Venue> connectors) {
    stage = new VirtualStage(1, options, settings, VirtualStage.START, venues -> {}, connectors);
    stage.restart();
    stage.apply(venues -> venues.intra().newSession());
    stage.awaitAllLive();
  }

  private Outcome run(String fault) {
    return Trials.named(fault).run(stage, PATIENCE, 300);
  }
}
