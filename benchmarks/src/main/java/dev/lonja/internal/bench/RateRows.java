package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Setup.Contender;
import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.time.Duration;

/** The highest rate at which nothing is lost or conflated, and no backlog builds up. */
final class RateRows {
  private static final int FIRST_RATE = 40_000;
  private static final int LEAST_RATE = 1_000;
  private static final double STEP = 1.6;
  private static final double PRECISION = 1.13;
  private static final int LONGEST_STEP_SECONDS = 2;
  private static final Duration PATIENCE = Duration.ofMillis(700);

  /**
   * TCP and a mailbox lose nothing at any rate; they fall behind. So nine in ten must be timely.
   */
  private static final double TIMELY_MICROS = 50_000;

  private final Lab lab;
  private final Setup setup;
  private final Sample rates = new Sample();
  private final Sample cpuMicros = new Sample();
  private int firstRate = FIRST_RATE;

  private RateRows(Lab lab, Contender contender, Protocol protocol) {
    this.lab = lab;
    setup = Setup.of(contender, protocol, lab.plan.instruments());
  }

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    for (Protocol protocol : lab.protocols(Protocol.INTRA, Protocol.MEXFIX, Protocol.MEFFGATE)) {
      RateRows lonja = new RateRows(lab, Contender.LONJA, protocol);
      RateRows usual = new RateRows(lab, Contender.USUAL, protocol);
      for (int run = 0; run < lab.plan.runs(); run++) {
        lonja.search();
        usual.search();
      }
      Sample ratio = lonja.rates.over(usual.rates);
      table.add(
          "Highest rate, " + protocol.title(),
          lonja.rates.in("/s"),
          "usual build: " + usual.rates.in("/s"),
          ratio.in("×"),
          Target.atLeast(5, ratio));
      table.add(
          "Server CPU for each event at that rate",
          lonja.cpuMicros.in(" µs"),
          "usual build: " + usual.cpuMicros.in(" µs"),
          usual.cpuMicros.over(lonja.cpuMicros).in("× less"),
          Target.NONE);
    }
  }

  /** Steps up until a rate is too high, then halves the interval. */
  private void search() throws IOException, InterruptedException {
    int seconds = Math.min(LONGEST_STEP_SECONDS, lab.plan.seconds());
    int borne = 0;
    int tooHigh = Integer.MAX_VALUE;
    double cpu = Double.NaN;
    try (Trial trial = new Trial(lab, setup)) {
      trial.warmUp(FIRST_RATE / 2);
      for (int rate = firstRate; tooHigh > borne * PRECISION && rate >= LEAST_RATE; ) {
        Trial.Outcome outcome = trial.play(rate, seconds, Schedule.Pace.PACKED, PATIENCE);
        if (outcome.whole() && outcome.latencyMicros(90) <= TIMELY_MICROS) {
          borne = rate;
          cpu = outcome.cpuMicrosPerEvent();
        } else {
          tooHigh = rate;
        }
        lab.tell(
            "  %s: %,d a second: %s, p90 %.1f ms, %.2f µs of CPU for each event",
            setup,
            rate,
            outcome.whole() ? "whole" : "not whole",
            outcome.latencyMicros(90) / 1e3,
            outcome.cpuMicrosPerEvent());
        rate = next(borne, tooHigh);
      }
    }
    rates.add(borne);
    cpuMicros.add(cpu);
    firstRate = (int) Math.max(LEAST_RATE, borne / STEP);
  }

  private static int next(int borne, int tooHigh) {
    if (tooHigh == Integer.MAX_VALUE) {
      return (int) (borne * STEP);
    }
    return (int) (borne == 0 ? tooHigh / STEP : Math.sqrt((double) borne * tooHigh));
  }
}
