package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.internal.simulator.intra.IntraReading;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.reading.Readings;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** INTRA alone: under each reading, and with two feeds that share a user. */
class IntraReadingsTest {
  private static final Instant LATE_EVENING =
      LocalDateTime.of(2027, 1, 12, 23, 59, 50).atZone(Mic.XEMD.zone()).toInstant();

  @ParameterizedTest
  @EnumSource
  void everyBookIsRightAndNoTradeIsRepeatedOrLostInSilence(IntraReading reading) {
    VirtualStage stage =
        new VirtualStage(
            1,
            Drill.options(1).venues(Venue.INTRA).readings(Readings.of(reading)),
            "",
            LATE_EVENING,
            all -> all.step(500));
    stage.restart();
    stage.awaitAllLive();
    stage.rate(100);
    stage.pass(Duration.ofSeconds(1));
    stage.apply(Fault.INTRA_GAP::begin);
    stage.pass(Duration.ofSeconds(1));
    stage.apply(all -> all.intra().newSession());
    stage.pass(Duration.ofSeconds(1));
    stage.apply(all -> all.market(Mic.XEMD).closeDay());
    stage.pass(Duration.ofSeconds(10));
    stage.apply(Venues::followDate);
    stage.pass(Duration.ofSeconds(3));
    stage.settle(Rig.PATIENCE);

    Judge judge = stage.judge();
    assertThat(judge.oracle().offences()).isEmpty();
    assertThat(judge.booksBehind()).as("%s", judge.describeFeeds()).isEmpty();
    assertThat(judge.oracle().tradesSeen()).isPositive();
  }

  @Test
  void twoFeedsOfOneUserBothRecoverOverRealSockets() throws IOException {
    SimulationOptions options =
        new SimulationOptions()
            .venues(Venue.INTRA)
            .intraTimers(Duration.ofMillis(100), Duration.ofSeconds(60));
    String second = "lonja.feeds.second = ${lonja.feeds.mexder-intra} { priority = 2 }";
    try (Rig rig = Rig.start(options, second)) {
      // If the second feed was live first, the handover is in doubt until that feed has had 2 s of
      // data.
      rig.rate(100);
      rig.pass(Duration.ofSeconds(3));
      rig.rate(0);
      List<String> gaps = new CopyOnWriteArrayList<>();
      rig.listen(event -> gaps.addAll(event.hasGap() ? List.of(event.toString()) : List.of()));
      Judge judge = rig.judge();
      for (int round = 1; round <= 5; round++) {
        long requests = rig.simulation().query(all -> all.intra().replay().requests());
        rig.apply(Fault.INTRA_TAIL_LOSS::begin);
        rig.await(
            Rig.PATIENCE,
            () -> rig.simulation().query(all -> all.intra().replay().requests()) >= requests + 2);
        rig.await(Rig.PATIENCE, () -> judge.booksBehind().isEmpty());
      }
      assertThat(judge.oracle().offences()).isEmpty();
      assertThat(gaps).isEmpty();
    }
  }
}
