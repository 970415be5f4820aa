package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.Conditions;
import dev.lonja.internal.simulator.reading.Readings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each fault of the drill on the virtual clock, where times and losses are exact. */
class VirtualDrillTest {
  /** The faults after which the venue can still give every trade, so that no gap is an excuse. */
  private static final Set<String> LOSSLESS =
      Set.of(
          "switch-intra-silent",
          "switch-trade-cancelled",
          "switch-gap-outlasts-grace",
          "operator-stops-intra",
          "intra-gap",
          "intra-tail-loss",
          "intra-long-gap",
          "intra-replay-partial",
          "intra-replay-cut",
          "intra-silence",
          "mexfix-gap-resent",
          "mexfix-bad-checksum",
          "fix42-gap",
          "meffgate-gateway-killed",
          "meffgate-gap",
          "meffgate-bad-checksum",
          "meffgate-logout",
          "meffgate-accept-and-close",
          "meffgate-logout-after-logon",
          "meffgate-silent",
          "meffgate-data-silence",
          "meffgate-central-link-down",
          "meffgate-checkpoint-repeated",
          "meffgate-pair-refused",
          "meffgate-killed",
          "meffgate-calendar-closed",
          "operator-reconnects-meffgate");

  static List<String> faults() {
    return Trials.all().stream().map(Trial::name).toList();
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aFaultIsNoticedAndHealedWithNoOffence(String name) {
    Trial trial = Trials.all().get(faults().indexOf(name));
    VirtualStage stage = VirtualStage.ofDrill(1, new Conditions(Readings.NONE, Map.of(), false));

    Outcome outcome = Drill.run(trial, 1, stage, Drill.PATIENCE);

    assertThat(stage.judge().oracle().offences()).isEmpty();
    assertThat(outcome.passed()).as("%s, %s", outcome, stage.judge().describeFeeds()).isTrue();
    if (trial.course() == Trial.Course.UNNOTICED) {
      assertThat(outcome.detectNs()).isEqualTo(Outcome.NO_TIME);
    } else {
      assertThat(outcome.detectNs()).isBetween(0L, 4_000_000_000L);
      assertThat(outcome.recoverNs()).isBetween(0L, 8_000_000_000L);
    }
    if (trial.course() == Trial.Course.UNNOTICED || LOSSLESS.contains(name)) {
      assertThat(outcome.score().announced()).isZero();
    }
  }
}
