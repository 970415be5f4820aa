package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Setup.Contender;
import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** What recording costs a server that is fed as fast as it reads, and what it then holds. */
final class JournalRows {
  static final int EVENTS = Integer.getInteger("lonja.bench.events", 10_000_000);

  private final Lab lab;
  private final Setup setup;
  private final Sample rates = new Sample();
  private final Sample loopMicros = new Sample();
  private final Sample journalMicros = new Sample();
  private final Sample cpuMicros = new Sample();

  private JournalRows(Lab lab, Contender contender) {
    this.lab = lab;
    setup = Setup.of(contender, Protocol.MEFFGATE, lab.plan.instruments());
  }

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    JournalRows without = new JournalRows(lab, Contender.UNRECORDED);
    JournalRows with = new JournalRows(lab, Contender.LONJA);
    for (int run = 0; run < lab.plan.runs(); run++) {
      without.saturate();
      with.saturate();
    }
    Sample kept = with.rates.over(without.rates);
    table.add(
        "Throughput while recording, MEFFGate",
        with.rates.in("/s"),
        "not recording: " + without.rates.in("/s"),
        kept.in("×"),
        Target.atLeast(0.9, kept));
    table.add(
        "The core thread's CPU for each event",
        with.loopMicros.in(" µs"),
        "not recording: " + without.loopMicros.in(" µs"),
        with.loopMicros.over(without.loopMicros).in("×"),
        Target.NONE);
    table.add("The journal's CPU for each event", with.journalMicros.in(" µs"), Target.NONE);
    table.add(
        "The server's CPU for each event",
        with.cpuMicros.in(" µs"),
        "not recording: " + without.cpuMicros.in(" µs"),
        with.cpuMicros.over(without.cpuMicros).in("×"),
        Target.NONE);
  }

  /** Records that many events with a real server, and gives its data folder. */
  static Path record(Lab lab, int events) throws IOException, InterruptedException {
    Setup setup = Setup.of(Contender.LONJA, Protocol.MEFFGATE, lab.plan.instruments());
    try (Trial trial = new Trial(lab, setup)) {
      trial.warmUp(100_000);
      trial.play(events, 1, Schedule.Pace.PACKED, Duration.ofSeconds(1));
      trial.server.process().destroy();
      trial.server.process().waitFor();
      return trial.folder.resolve("data");
    }
  }

  private void saturate() throws IOException, InterruptedException {
    try (Trial trial = new Trial(lab, setup)) {
      trial.warmUp(100_000);
      long startNs = System.nanoTime();
      Trial.Outcome outcome = trial.play(EVENTS, 1, Schedule.Pace.PACKED, Duration.ofSeconds(1));
      double rate = EVENTS * 1e9 / (double) (System.nanoTime() - startNs);
      rates.add(rate);
      loopMicros.add((double) outcome.threads().of(ThreadTimes.Job.CORE) / 1e3 / EVENTS);
      journalMicros.add((double) outcome.threads().of(ThreadTimes.Job.JOURNAL) / 1e3 / EVENTS);
      cpuMicros.add((double) outcome.cpuNs() / 1e3 / EVENTS);
      lab.tell("  %s: %,.0f a second%s", setup, rate, outcome.whole() ? "" : ", conflated");
      if (Files.readString(trial.server.log()).contains("not recording")) {
        throw trial.server.failure("left a hole in its journal, so its rate does not count");
      }
    }
  }
}
