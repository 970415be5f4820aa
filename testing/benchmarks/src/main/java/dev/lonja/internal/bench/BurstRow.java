package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;

/**
 * A hundred times INTRA's published peak of 1.38 Mbit/s on both lines: after a calm spell, and on a
 * server that has just started.
 */
final class BurstRow {
  /**
   * Messages of the mix average 144 bytes, so this many a second come to the peak before headers.
   */
  private static final int PEAK_RATE = 1_200;

  private static final int TIMES_THE_PEAK = 100;
  private static final int SECONDS = 10;

  private BurstRow() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    measure(lab, table, false);
    measure(lab, table, true);
  }

  private static void measure(Lab lab, Table table, boolean cold)
      throws IOException, InterruptedException {
    Setup setup =
        Setup.of(Setup.Contender.LONJA, Protocol.INTRA, lab.plan.instruments()).onBothLines();
    Sample megabits = new Sample();
    int whole = 0;
    for (int run = 0; run < lab.plan.runs(); run++) {
      try (Trial trial = new Trial(lab, setup)) {
        if (!cold) {
          trial.warmUp(lab.plan.rate());
        }
        long lostBefore = lostOnEitherLine(trial);
        Trial.Outcome outcome =
            trial.play(
                TIMES_THE_PEAK * PEAK_RATE, SECONDS, Schedule.Pace.PACKED, Duration.ofSeconds(2));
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
        "A burst of %d times the peak, %s on each INTRA line, for %d s%s"
            .formatted(
                TIMES_THE_PEAK, megabits.in(" Mbit/s"), SECONDS, cold ? ", from a cold start" : ""),
        "no loss in " + whole + " of " + lab.plan.runs() + " runs",
        Target.of("no packet lost", borne));
  }

  private static long lostOnEitherLine(Trial trial) {
    Map<String, Long> counters = trial.desks.feeds().get(0).getCountersMap();
    return Objects.requireNonNull(counters.get("line_a_lost"))
        + Objects.requireNonNull(counters.get("line_b_lost"));
  }
}
