package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Setup.Contender;
import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** From the time that a datagram is due to the time that a subscriber has read its event. */
final class LatencyRows {
  private final List<Trial.Outcome> lonja = new ArrayList<>();
  private final List<Trial.Outcome> floor = new ArrayList<>();
  private final List<Trial.Outcome> usual = new ArrayList<>();

  private LatencyRows() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    LatencyRows rows = new LatencyRows();
    for (int run = 0; run < lab.plan.runs(); run++) {
      rows.lonja.add(run(lab, Contender.LONJA));
      rows.floor.add(run(lab, Contender.FLOOR));
      rows.usual.add(run(lab, Contender.USUAL));
    }
    String load = " at " + Sample.round(lab.plan.rate()) + " a second";
    rows.addTo(table, "Socket to client" + load + ", p50", o -> o.latencyMicros(50), 1.2, 1);
    rows.addTo(table, "Socket to client" + load + ", p99", o -> o.latencyMicros(99), 2, 1);
    rows.addTo(table, "Socket to client" + load + ", p99.9", o -> o.latencyMicros(99.9), 3, 1);
    rows.addTo(table, "Server CPU for each event" + load, Trial.Outcome::cpuMicrosPerEvent, 0, 0);
    Path plot = lab.plan.plot();
    if (plot != null) {
      LatencyPlot picture = new LatencyPlot("Socket to client" + load);
      picture.add("usual build", "#c2571a", rows.usual);
      picture.add("Lonja", "#1763c6", rows.lonja);
      picture.add("floor", "#555555", rows.floor);
      Files.writeString(plot, picture.toSvg());
    }
  }

  private static Trial.Outcome run(Lab lab, Contender contender)
      throws IOException, InterruptedException {
    Setup setup = Setup.of(contender, Protocol.INTRA, lab.plan.instruments());
    try (Trial trial = new Trial(lab, setup)) {
      trial.warmUp(lab.plan.rate());
      Trial.Outcome outcome = trial.measure(lab.plan.rate(), Schedule.Pace.EXACT);
      lab.tell(
          "  %s: p50 %.1f µs, p99 %.0f µs, p99.9 %.0f µs, %.1f µs of CPU for each event",
          setup,
          outcome.latencyMicros(50),
          outcome.latencyMicros(99),
          outcome.latencyMicros(99.9),
          outcome.cpuMicrosPerEvent());
      return outcome;
    }
  }

  /** A target of 0 is none. */
  private void addTo(
      Table table,
      String measure,
      ToDoubleFunction<Trial.Outcome> figure,
      double floorTarget,
      double usualTarget) {
    Sample ours = sample(lonja, figure);
    addRow(table, measure, ours, "floor", sample(floor, figure), floorTarget);
    addRow(table, measure, ours, "usual build", sample(usual, figure), usualTarget);
  }

  private static void addRow(
      Table table, String measure, Sample ours, String name, Sample theirs, double target) {
    Sample ratio = ours.over(theirs);
    table.add(
        measure,
        ours.in(" µs"),
        name + ": " + theirs.in(" µs"),
        ratio.in("× the time"),
        target == 0 ? Target.NONE : Target.atMost(target, ratio));
  }

  private static Sample sample(List<Trial.Outcome> runs, ToDoubleFunction<Trial.Outcome> figure) {
    Sample sample = new Sample();
    runs.forEach(run -> sample.add(figure.applyAsDouble(run)));
    return sample;
  }
}
