package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Setup.Contender;
import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.time.Duration;

/** The server's CPU time for each event delivered, in two setups under one load. */
final class CostRows {
  private static final int WIDE_SUBSCRIBERS = 100;
  private static final int FEW_NARROW_SUBSCRIBERS = 100;
  private static final int GROWTH = 10;
  private static final double MOST_GROWTH_IN_COST = 1.5;

  /** At the plain rate, system calls would hide what more instruments cost in cache misses. */
  private static final int BUSY = 10;

  private final Sample first = new Sample();
  private final Sample second = new Sample();

  private CostRows(Lab lab, int rate, Setup firstSetup, Setup secondSetup)
      throws IOException, InterruptedException {
    for (int run = 0; run < lab.plan.runs(); run++) {
      first.add(cost(lab, rate, firstSetup));
      second.add(cost(lab, rate, secondSetup));
    }
  }

  static void measureFanOut(Lab lab, Table table) throws IOException, InterruptedException {
    int instruments = lab.plan.instruments();
    CostRows costs =
        new CostRows(
            lab,
            lab.plan.rate(),
            intra(Contender.LONJA, instruments).withWideSubscribers(WIDE_SUBSCRIBERS),
            intra(Contender.USUAL, instruments).withWideSubscribers(WIDE_SUBSCRIBERS));
    Sample ratio = costs.second.over(costs.first);
    table.add(
        "CPU for each event delivered, "
            + WIDE_SUBSCRIBERS
            + " subscribers to everything, at "
            + Sample.round(lab.plan.rate())
            + " a second",
        costs.first.in(" µs"),
        "usual build: " + costs.second.in(" µs"),
        ratio.in("× less"),
        Target.atLeast(10, ratio));
  }

  static void measureInstruments(Lab lab, Table table) throws IOException, InterruptedException {
    int few = lab.plan.instruments();
    int rate = lab.plan.rate() * BUSY;
    Sample many = new Sample();
    Sample usual = new Sample();
    int whole = 0;
    for (int run = 0; run < lab.plan.runs(); run++) {
      try (Trial trial =
          new Trial(lab, intra(Contender.LONJA, few * GROWTH).withJavaOption(HeapRows.LIMIT))) {
        trial.warmUp(rate);
        Trial.Outcome outcome =
            trial.play(rate, lab.plan.seconds(), Schedule.Pace.PACKED, Duration.ofSeconds(2));
        whole += outcome.whole() ? 1 : 0;
        many.add(outcome.cpuMicrosPerEvent());
      }
      usual.add(cost(lab, rate, intra(Contender.LONJA, few).withJavaOption(HeapRows.LIMIT)));
    }
    table.add(
        "%s instruments at %s a second under `%s`"
            .formatted(Sample.round(few * GROWTH), Sample.round(rate), HeapRows.LIMIT),
        "no loss in " + whole + " of " + lab.plan.runs() + " runs",
        Target.of("nothing lost or conflated", whole == lab.plan.runs()));
    addGrowth(table, many, usual, few, "instruments");
  }

  static void measureSubscribers(Lab lab, Table table) throws IOException, InterruptedException {
    Setup setup = intra(Contender.LONJA, lab.plan.instruments());
    CostRows costs =
        new CostRows(
            lab,
            lab.plan.rate(),
            setup.withNarrowSubscribers(FEW_NARROW_SUBSCRIBERS * GROWTH),
            setup.withNarrowSubscribers(FEW_NARROW_SUBSCRIBERS));
    addGrowth(table, costs.first, costs.second, FEW_NARROW_SUBSCRIBERS, "narrow subscribers");
  }

  private static void addGrowth(Table table, Sample first, Sample second, int few, String things) {
    Sample ratio = first.over(second);
    table.add(
        "CPU for each event, " + Sample.round(few * GROWTH) + " " + things,
        first.in(" µs"),
        "with " + Sample.round(few) + ": " + second.in(" µs"),
        ratio.in("×"),
        Target.atMost(MOST_GROWTH_IN_COST, ratio));
  }

  private static Setup intra(Contender contender, int instruments) {
    return Setup.of(contender, Protocol.INTRA, instruments);
  }

  private static double cost(Lab lab, int rate, Setup setup)
      throws IOException, InterruptedException {
    try (Trial trial = new Trial(lab, setup)) {
      trial.warmUp(rate);
      Trial.Outcome outcome = trial.measure(rate, Schedule.Pace.PACKED);
      String latency =
          setup.narrow() ? "" : ", p50 " + Sample.round(outcome.latencyMicros(50) / 1e3) + " ms";
      lab.tell(
          "  %s: %.3f µs of CPU for each event delivered%s",
          setup, outcome.cpuMicrosPerEvent(), latency);
      return outcome.cpuMicrosPerEvent();
    }
  }
}
