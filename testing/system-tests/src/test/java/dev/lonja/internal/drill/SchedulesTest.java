package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.Conditions;
import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Seeded schedules of mixed faults on a virtual clock. {@code -Dschedules=1000} runs that many, or
 * those from {@code -Dfrom=901}; {@code -Dschedule=SEED} runs one, and prints its every event. Each
 * seed draws its conditions; its readings are what {@code -Dreadings=none,mexfix-*} changes. {@code
 * -Dvenues=intra,mexfix} chooses the venues.
 */
class SchedulesTest {
  private static final String TRACED = System.getProperty("schedule");

  /** So many instruments that the engine tells their books of a failure in two slices. */
  private static final int MORE_THAN_A_SLICE = 600;

  /** Seeds that have each found a fault. */
  private static final long[] ONCE_FAILED = {34, 58, 59, 110, 134, 267, 714, 735, 779, 652, 941};

  /** MexDer's two sources have the most ways to go wrong, and so come up most. */
  private static final List<Set<Venue>> LINE_UPS =
      List.of(
          EnumSet.allOf(Venue.class),
          EnumSet.of(Venue.INTRA, Venue.MEXFIX),
          EnumSet.of(Venue.INTRA, Venue.MEFFGATE),
          EnumSet.of(Venue.INTRA, Venue.MEXFIX),
          EnumSet.of(Venue.MEXFIX, Venue.MEFFGATE, Venue.FIX42));

  static LongStream seeds() {
    return TRACED != null
        ? Stream.of(TRACED.split(",", -1)).mapToLong(Long::parseLong)
        : LongStream.concat(
                LongStream.rangeClosed(Long.getLong("from", 1), Long.getLong("schedules", 30)),
                LongStream.of(ONCE_FAILED))
            .distinct();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void thePromiseHolds(long seed) {
    Random random = new Random(new Random(seed).nextLong());
    Set<Venue> venues = lineUp(seed);
    Conditions conditions = Conditions.drawn(seed, System.getProperty("readings", ""));
    boolean realTimers = seed % 3 == 0;
    Schedule schedule =
        new Schedule(random, 12, Duration.ofSeconds(realTimers ? 20 : 8), faults(venues));
    VirtualStage stage = stage(seed, venues, conditions, realTimers);
    try {
      play(stage, schedule, realTimers, random);
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "seed %d (-Dschedule=%d) %s with %s timers%n%s%n%s%n%s%n%s"
              .formatted(
                  seed,
                  seed,
                  venues,
                  realTimers ? "real" : "short",
                  e.getMessage(),
                  conditions,
                  schedule,
                  stage.judge().describeFeeds()),
          e);
    }
  }

  /** Lonja starts with INTRA's session, or after it. */
  private static void play(
      VirtualStage stage, Schedule schedule, boolean realTimers, Random random) {
    Consumer<String> trace = TRACED == null ? line -> {} : System.out::println;
    if (TRACED != null) {

      stage.trace();
    }
    stage.restart();
    if (stage.venues().has(Venue.INTRA) && random.nextInt(3) > 0) {
      stage.apply(all -> all.intra().newSession());
    }
    stage.awaitAllLive();
    stage.pass(Duration.ofMillis(300));

    stage.rate(random.nextBoolean() ? (realTimers ? 150 : 400) : 60);
    schedule.play(stage, trace);
    Judge judge = stage.judge();
    if (!stage.await(Duration.ofSeconds(3), judge::isAllLive)) {
      // What is left is a long wait, such as MexFix's minute between two logons.
      stage.rate(20);
      stage.tickEvery(Duration.ofMillis(20));
      stage.await(Duration.ofMinutes(20), judge::isAllLive);
    }
    stage.pass(Duration.ofSeconds(1));
    stage.tickEvery(Duration.ofMillis(20));
    stage.settle(Duration.ofSeconds(150));

    assertThat(judge.oracle().offences()).isEmpty();
    assertThat(judge.booksBehind()).isEmpty();
    assertThat(judge.oracle().tradesSeen()).isPositive();
  }

  private static List<Fault> faults(Set<Venue> venues) {
    return Stream.of(Fault.values()).filter(fault -> venues.contains(fault.venue())).toList();
  }

  private static Set<Venue> lineUp(long seed) {
    String chosen = System.getProperty("venues");
    return chosen == null
        ? LINE_UPS.get((int) (seed % LINE_UPS.size()))
        : EnumSet.copyOf(
            Stream.of(chosen.toUpperCase(Locale.ROOT).split(",", -1)).map(Venue::valueOf).toList());
  }

  /** With the venues' real timers, the server has its default settings. */
  private static VirtualStage stage(
      long seed, Set<Venue> venues, Conditions conditions, boolean realTimers) {
    SimulationOptions options = realTimers ? VirtualStage.realTimers(seed) : Drill.options(seed);
    if (seed % 23 == 0) {
      options.instruments(MORE_THAN_A_SLICE).catalogInterval(Duration.ofSeconds(5));
    }
    String timers =
        Drill.TIMERS
            .lines()
            .filter(line -> !realTimers && concerns(line, venues))
            .reduce("", (a, b) -> a + b + "\n");
    return new VirtualStage(
        seed, conditions.applyTo(options.venues(venues)), timers, VirtualStage.START, all -> {});
  }

  private static boolean concerns(String setting, Set<Venue> venues) {
    return !setting.startsWith("lonja.feeds.")
        || venues.stream().anyMatch(venue -> setting.contains(venue.feed()));
  }
}
