package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;

/**
 * A hundred times INTRA's published peak of 1.38 Mbit/s, on both lines, after a calm spell. If that
 * loses packets, smaller bursts follow until one does not.
 */
final class BurstRow {
  /**
   * Messages of the mix average 144 bytes, so this many a second come to the peak before headers.
   */
  private static final int PEAK_RATE = 1_200;

  private static final int[] TIMES_THE_PEAK = {100, 75, 50, 25};
  private static final int SECONDS = 10;

  private BurstRow() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    for (int times : TIMES_THE_PEAK) {
      if (bears(lab, table, times)) {
        return;
      }
    }
  }

  private static boolean bears(Lab lab, Table table, int times)
      throws IOException, InterruptedException {
    Setup setup =
        Setup.of(Setup.Contender.LONJA, Protocol.INTRA, lab.plan.instruments()).onBothLines();
    Sample megabits = new Sample();
    int whole = 0;
    for (int run = 0; run < lab.plan.runs(); run++) {
      try (Trial trial = new Trial(lab, setup)) {
        trial.warmUp(lab.plan.rate());
        long lostBefore = lostOnEitherLine(trial);
        Trial.Outcome outcome =
            trial.play(times * PEAK_RATE, SECONDS, Schedule.Pace.PACKED, Duration.ofSeconds(2));
        long lost = lostOnEitherLine(trial) - lostBefore;
        megabits.add(outcome.bytes() * 8 / 1e6 / SECONDS);
        whole += outcome.whole() && lost == 0 ? 1 : 0;
        lab.tell(
            "  %s: %d messages lost on a line, %,d events, p99 %.1f ms",
            setup, lost, outcome.events(), outcome.latencyMicros(99) / 1e3);
      }
    }
    boolean borne = whole == lab.plan.runs();
    table.add(
        "A burst of %d times the peak, %s on each INTRA line, for %d s"
            .formatted(times, megabits.in(" Mbit/s"), SECONDS),
        "no loss in " + whole + " of " + lab.plan.runs() + " runs",
        times == TIMES_THE_PEAK[0] ? Target.of("no packet lost", borne) : Target.NONE);
    return borne;
  }

  private static long lostOnEitherLine(Trial trial) {
    Map<String, Long> counters = trial.desks.feeds().get(0).getCountersMap();
    return Objects.requireNonNull(counters.get("line_a_lost"))
        + Objects.requireNonNull(counters.get("line_b_lost"));
  }
}
