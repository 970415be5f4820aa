package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.ThreadTimes.Job;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;

/**
 * What each thread spends on an event in {@code dedicated} mode, with one subscriber and with many.
 */
final class ThreadRows {
  private static final int MANY = 100;

  /** The core thread does the same work for any number of subscribers. This much is for noise. */
  private static final double MOST_GROWTH = 1.1;

  private final Map<Job, Sample> micros = new EnumMap<>(Job.class);

  private ThreadRows() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    ThreadRows one = new ThreadRows();
    ThreadRows many = new ThreadRows();
    for (int run = 0; run < lab.plan.runs(); run++) {
      one.run(lab, 1);
      many.run(lab, MANY);
    }
    for (Job job : Job.values()) {
      Sample growth = many.of(job).over(one.of(job));
      table.add(
          "CPU of " + job.title + " for each event, " + MANY + " subscribers",
          many.of(job).in(" µs"),
          "with 1: " + one.of(job).in(" µs"),
          growth.in("×"),
          job == Job.CORE ? Target.atMost(MOST_GROWTH, growth) : Target.NONE);
    }
  }

  private void run(Lab lab, int subscribers) throws IOException, InterruptedException {
    Setup setup =
        Setup.of(Setup.Contender.LONJA, Protocol.INTRA, lab.plan.instruments())
            .withWideSubscribers(subscribers)
            .withSetting("lonja.threads.mode = dedicated");
    try (Trial trial = new Trial(lab, setup)) {
      trial.warmUp(lab.plan.rate());
      Trial.Outcome outcome = trial.measure(lab.plan.rate(), Schedule.Pace.PACKED);
      for (Job job : Job.values()) {
        of(job)
            .add(
                (double) outcome.threads().of(job) / 1e3 / (double) outcome.events() * subscribers);
      }
    }
  }

  private Sample of(Job job) {
    return micros.computeIfAbsent(job, unused -> new Sample());
  }
}
