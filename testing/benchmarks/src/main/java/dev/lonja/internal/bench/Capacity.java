package dev.lonja.internal.bench;

import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The highest rate at which a server loses and conflates nothing, and builds up no backlog. */
final class Capacity {
  private static final double STEP = 1.2;
  private static final int LONGEST_STEP_SECONDS = 2;
  private static final Duration PATIENCE = Duration.ofMillis(700);

  /**
   * TCP and a mailbox lose nothing at any rate; they fall behind. So nine in ten must be timely.
   */
  private static final double TIMELY_MICROS = 50_000;

  /** A later run begins this far below what the one before found. */
  private static final double RUN_UP = Math.pow(STEP, 4);

  final Sample rates = new Sample();
  final Sample cpuMicros = new Sample();

  private final Lab lab;
  private final Setup setup;
  private int firstRate;

  Capacity(Lab lab, Setup setup, int firstRate) {
    this.lab = lab;
    this.setup = setup;
    this.firstRate = firstRate;
  }

  /**
   * Adds a run: raises the rate until one has failed twice. It never comes down again after a
   * success, as an overload sends a server back to its compiler, which would spoil the next try.
   */
  void search() throws IOException, InterruptedException {
    try (Trial trial = new Trial(lab, setup)) {
      trial.warmUp(firstRate);
      int rate = firstRate;
      Trial.Outcome best = bears(trial, rate);
      boolean rising = best != null;
      while (best == null) {
        rate = (int) (rate / STEP / STEP);
        if (rate == 0) {
          throw new IOException(setup + " bears no rate here");
        }
        best = bears(trial, rate);
      }
      while (rising) {
        Trial.Outcome next = bears(trial, (int) (rate * STEP));
        rising = next != null;
        if (next != null) {
          best = next;
          rate = (int) (rate * STEP);
        }
      }
      rates.add(rate);
      cpuMicros.add(best.cpuMicrosPerEvent());
      firstRate = Math.max(firstRate, (int) (rate / RUN_UP));
    }
  }

  private Trial.@Nullable Outcome bears(Trial trial, int rate)
      throws IOException, InterruptedException {
    int seconds = Math.min(LONGEST_STEP_SECONDS, lab.plan.seconds());
    for (int attempt = 0; attempt < 2; attempt++) {
      Trial.Outcome outcome = trial.play(rate, seconds, Schedule.Pace.PACKED, PATIENCE);
      lab.tell(
          "  %s: %,d a second: %s, p90 %.1f ms, %.2f µs of CPU for each event",
          setup,
          rate,
          outcome.whole() ? "whole" : "not whole",
          outcome.latencyMicros(90) / 1e3,
          outcome.cpuMicrosPerEvent());
      if (outcome.whole() && outcome.latencyMicros(90) <= TIMELY_MICROS) {
        return outcome;
      }
    }
    return null;
  }
}
