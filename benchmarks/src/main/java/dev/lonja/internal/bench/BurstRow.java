package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;

/** A hundred times INTRA's published peak of 1.38 Mbit/s, on both lines, after a calm spell. */
final class BurstRow {
  /** Messages of the mix average 144 bytes, so this many come to 138 Mbit/s before headers. */
  private static final int RATE = 120_000;

  private static final int SECONDS = 10;

  private BurstRow() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    Setup setup =
        Setup.of(Setup.Contender.LONJA, Protocol.INTRA, lab.plan.instruments()).onBothLines();
    Sample megabits = new Sample();
    int whole = 0;
    for (int run = 0; run < lab.plan.runs(); run++) {
      try (Trial trial = new Trial(lab, setup)) {
        trial.warmUp(lab.plan.rate());
        long lostBefore = lostOnEitherLine(trial);
        Trial.Outcome outcome =
            trial.play(RATE, SECONDS, Schedule.Pace.PACKED, Duration.ofSeconds(2));
        long lost = lostOnEitherLine(trial) - lostBefore;
        megabits.add(outcome.bytes() * 8 / 1e6 / SECONDS);
        whole += outcome.whole() && lost == 0 ? 1 : 0;
        lab.tell(
            "  %s: %d messages lost on a line, %,d events, p99 %.1f ms",
            setup, lost, outcome.events(), outcome.latencyMicros(99) / 1e3);
      }
    }
    table.add(
        "A burst of " + megabits.in(" Mbit/s") + " on each INTRA line for " + SECONDS + " s",
        "no loss in " + whole + " of " + lab.plan.runs() + " runs",
        Target.of("no packet lost", whole == lab.plan.runs()));
  }

  private static long lostOnEitherLine(Trial trial) {
    Map<String, Long> counters = trial.desks.feeds().get(0).getCountersMap();
    return Objects.requireNonNull(counters.get("line_a_lost"))
        + Objects.requireNonNull(counters.get("line_b_lost"));
  }
}
