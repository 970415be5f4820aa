package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.Conditions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each fault of the drill on the virtual clock, where times and losses are exact. Each fault has a
 * seed of its own, so that the run meets many conditions. {@code -Ddrills=10} gives each fault that
 * many seeds, {@code -Dfault=REGEX} chooses faults, and {@code -Ddrill=SEED} prints every event.
 */
class VirtualDrillTest {
  private static final Long TRACED = Long.getLong("drill");

  static Stream<Arguments> faults() {
    List<Trial> all = Trials.all();
    return all.stream()
        .map(Trial::name)
        .filter(name -> name.matches(System.getProperty("fault", ".*")))
        .flatMap(
            name ->
                IntStream.range(0, Integer.getInteger("drills", 1))
                    .mapToObj(
                        round ->
                            Arguments.of(
                                name,
                                TRACED != null
                                    ? TRACED
                                    : Math.floorMod(name.hashCode(), 1_000) + 1_000L * round)));
  }

  @ParameterizedTest(name = "{0}, seed {1}")
  @MethodSource("faults")
  void aFaultIsNoticedAndHealedWithNoOffence(String name, long seed) {
    Trial trial = Trials.named(name);
    Conditions conditions = Conditions.drawn(seed, System.getProperty("readings", ""));
    VirtualStage stage = VirtualStage.ofDrill(seed, conditions);
    if (TRACED != null) {
      stage.trace();
    }
    Outcome outcome = Drill.run(trial, 1, stage, Drill.PATIENCE);
    stage.pass(Drill.LAST_WORD);

    String context = "%s, %s%n%s".formatted(outcome, stage.judge().describeFeeds(), conditions);
    assertThat(stage.judge().oracle().offences())
        .withFailMessage("%s%n%s", stage.judge().oracle().offences(), context)
        .isEmpty();
    assertThat(outcome.passed()).as(context).isTrue();
    if (trial.course() == Trial.Course.UNNOTICED) {
      assertThat(outcome.detectNs()).as(context).isEqualTo(Outcome.NO_TIME);
    } else {
      assertThat(outcome.detectNs()).as(context).isBetween(0L, 4_000_000_000L);
      assertThat(outcome.recoverNs()).as(context).isBetween(0L, 8_000_000_000L);
    }
  }

  /**
   * What one fault leaves behind must not harm the next. The order 0 is that of {@code lonja
   * drill}, and any other number shuffles the faults; {@code -Dorders=10} tries that many, and
   * {@code -Dorder=7} that one.
   */
  @ParameterizedTest
  @MethodSource("orders")
  void allFaultsInARowLeaveNoOffence(int order) {
    List<Trial> trials = new ArrayList<>(Trials.all());
    if (order != 0) {
      Collections.shuffle(trials, new Random(order));
    }
    trials.removeIf(trial -> !trial.name().matches(System.getProperty("fault", ".*")));
    // This stage has no journal, which is what keeps the ids of untimed trades apart at a restart.
    VirtualStage stage = VirtualStage.ofDrill(1, Conditions.drawn(1, "-fix42-no-trade-times"));
    List<Outcome> outcomes =
        trials.stream().map(trial -> Drill.run(trial, 1, stage, Drill.PATIENCE)).toList();
    assertThat(outcomes.stream().filter(outcome -> !outcome.passed()))
        .as(
            "%s in the order %s",
            stage.judge().oracle().offences(), trials.stream().map(Trial::name).toList())
        .isEmpty();
    assertThat(stage.judge().oracle().offences()).isEmpty();
  }

  static IntStream orders() {
    Integer only = Integer.getInteger("order");
    return only != null ? IntStream.of(only) : IntStream.range(0, Integer.getInteger("orders", 2));
  }
}
