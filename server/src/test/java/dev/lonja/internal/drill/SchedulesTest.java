package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.output.Json;
import dev.lonja.internal.simulator.Fault;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.reading.Readings;
import java.time.Duration;
import java.time.Instant;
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
 * Seeded schedules of mixed faults on a virtual clock. {@code -Dschedules=1000} runs that many;
 * {@code -Dschedule=SEED} runs one, and prints its every event. Each seed draws its readings, which
 * {@code -Dreadings=none,mexfix-*} changes. {@code -Dvenues=intra,mexfix} chooses the venues.
 */
class SchedulesTest {
  private static final String TRACED = System.getProperty("schedule");

  /** Seeds that have each found a fault. */
  private static final long[] ONCE_FAILED = {34, 58, 59, 110, 134, 267, 714, 735, 779};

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
                LongStream.rangeClosed(1, Long.getLong("schedules", 30)),
                LongStream.of(ONCE_FAILED))
            .distinct();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void thePromiseHolds(long seed) {
    Random random = new Random(new Random(seed).nextLong());
    Set<Venue> venues = lineUp(seed);
    Readings readings =
        Readings.drawn(seed, Venue.allReadings())
            .changed(System.getProperty("readings", ""), Venue.allReadings());
    VirtualStage stage = start(seed, venues, readings, random);
    Consumer<String> trace = TRACED == null ? line -> {} : System.out::println;
    if (TRACED != null) {
      trace.accept("seed " + seed);
      stage.listen(
          event -> trace.accept(Instant.ofEpochSecond(0, stage.nowNs()) + " " + Json.line(event)));
    }
    List<Fault> faults =
        Stream.of(Fault.values()).filter(fault -> venues.contains(fault.venue())).toList();
    Schedule schedule = new Schedule(random, 12, Duration.ofSeconds(8), faults);

    stage.rate(random.nextBoolean() ? 400 : 60);
    schedule.play(stage, trace);
    stage.await(Duration.ofMinutes(5), stage.judge()::isAllLive);
    stage.pass(Duration.ofSeconds(1));
    stage.settle(Duration.ofSeconds(90));

    Judge judge = stage.judge();
    String context =
        "seed %d (-Dschedule=%d) %s%nreadings: %s%n%s%n%s"
            .formatted(seed, seed, venues, readings, schedule, judge.describeFeeds());
    assertThat(judge.oracle().offences()).as(context).isEmpty();
    assertThat(judge.booksBehind()).as(context).isEmpty();
    assertThat(judge.oracle().tradesSeen()).as(context).isPositive();
  }

  private static Set<Venue> lineUp(long seed) {
    String chosen = System.getProperty("venues");
    return chosen == null
        ? LINE_UPS.get((int) (seed % LINE_UPS.size()))
        : EnumSet.copyOf(
            Stream.of(chosen.toUpperCase(Locale.ROOT).split(",", -1)).map(Venue::valueOf).toList());
  }

  /** Lonja starts with the day or in the middle of it, and with INTRA's session or after it. */
  private static VirtualStage start(
      long seed, Set<Venue> venues, Readings readings, Random random) {
    SimulationOptions options = Drill.options(seed).venues(venues).readings(readings);
    String timers =
        Drill.TIMERS
            .lines()
            .filter(line -> concerns(line, venues))
            .reduce("", (a, b) -> a + b + "\n");
    int earlier = random.nextBoolean() ? 0 : 500;
    VirtualStage stage =
        new VirtualStage(seed, options, timers, VirtualStage.START, all -> all.step(earlier));
    stage.restart();
    if (venues.contains(Venue.INTRA) && random.nextInt(3) > 0) {
      stage.apply(all -> all.intra().newSession());
    }
    stage.awaitAllLive();
    stage.pass(Duration.ofMillis(300));
    return stage;
  }

  private static boolean concerns(String setting, Set<Venue> venues) {
    return !setting.startsWith("lonja.feeds.")
        || venues.stream().anyMatch(venue -> setting.contains(venue.feed()));
  }
}
