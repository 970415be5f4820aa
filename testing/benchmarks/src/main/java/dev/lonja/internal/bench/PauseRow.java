package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;

/** The longest stop for a collection, from the server's own log of its collector. */
final class PauseRow {
  private static final int COLLECTIONS = 10;
  private static final double TARGET_MS = 2;
  private static final Duration LONGEST_RUN = Duration.ofMinutes(10);
  private static final Pattern PAUSE = Pattern.compile("(?m) Pause .* ([\\d.,]+)ms$");

  private PauseRow() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    Setup setup =
        Setup.of(Setup.Contender.LONJA, Protocol.INTRA, lab.plan.instruments())
            .withJavaOption(HeapRows.LIMIT)
            .withJavaOption("-Xlog:gc:stderr");
    try (Trial trial = new Trial(lab, setup)) {
      trial.warmUp(lab.plan.rate());
      int before = pausesMs(trial).size();
      int seconds = 0;
      while (pausesMs(trial).size() < before + COLLECTIONS && seconds < LONGEST_RUN.toSeconds()) {
        trial.measure(lab.plan.rate(), Schedule.Pace.PACKED);
        seconds += lab.plan.seconds();
      }
      List<Double> all = pausesMs(trial);
      List<Double> pauses = all.subList(before, all.size());
      lab.tell(
          "  %s: pauses of %s ms, after %s while warming up",
          setup, pauses, all.subList(0, before));
      double longestMs = pauses.stream().max(Double::compare).orElse(Double.NaN);
      table.add(
          "Longest pause at %s a second under `%s`"
              .formatted(Sample.round(lab.plan.rate()), HeapRows.LIMIT),
          "%s ms, of %d collections in %d s"
              .formatted(Sample.round(longestMs), pauses.size(), seconds),
          Target.of(
              "≤ " + Sample.round(TARGET_MS) + " ms",
              longestMs <= TARGET_MS && pauses.size() >= COLLECTIONS));
    }
  }

  private static List<Double> pausesMs(Trial trial) throws IOException {
    return PAUSE
        .matcher(Files.readString(trial.server.log()))
        .results()
        .map(pause -> Double.parseDouble(pause.group(1).replace(',', '.')))
        .toList();
  }
}
