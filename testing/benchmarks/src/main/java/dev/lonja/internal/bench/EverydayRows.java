package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.desk.Desks;
import dev.lonja.internal.bench.load.Ports;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.v1.FeedState;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Starting, asking for a book and doing nothing, beside the simulator's three still venues. */
final class EverydayRows {
  /** With so little to do, the compiler takes this many warm-ups to finish. */
  private static final int SETTLING = 6;

  private final Sample startSeconds = new Sample();
  private final Sample bookSeconds = new Sample();
  private final Sample earlyIdlePercent = new Sample();
  private final Sample idlePercent = new Sample();

  private EverydayRows() {}

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    EverydayRows rows = new EverydayRows();
    for (int run = 0; run < lab.plan.runs(); run++) {
      rows.run(lab);
    }
    int early = lab.plan.warmUpSeconds();
    String idle = "Idle, with three feeds, from ";
    table.add(
        idle + early + " s after they are live",
        rows.earlyIdlePercent.in("% of a core"),
        Target.NONE);
    add(table, idle + early * SETTLING + " s after", rows.idlePercent, "% of a core", 2);
    add(table, "`serve`, until three feeds are live", rows.startSeconds, " s", 3);
    add(table, "`book`", rows.bookSeconds, " s", 1);
  }

  private void run(Lab lab) throws IOException, InterruptedException {
    SimulationOptions options =
        new SimulationOptions()
            .venues(Venue.INTRA, Venue.MEXFIX, Venue.MEFFGATE)
            .unicast()
            .intraTimers(Duration.ofSeconds(1), Duration.ofSeconds(12));
    int port = Ports.freeTcp();
    try (Simulation venues = Simulation.start(options);
        Desks desks = new Desks(port)) {
      long startNs = System.nanoTime();
      try (Child server = lab.serve(List.of(), lab.freshFolder(), venues.configuration(), port)) {
        server.awaitListening(port);
        server.await(
            "become live",
            () -> desks.feeds().stream().allMatch(f -> f.getState() == FeedState.FEED_STATE_LIVE));
        startSeconds.add(secondsSince(startNs));
        long liveNs = System.nanoTime();
        long warmUpNs = TimeUnit.SECONDS.toNanos(lab.plan.warmUpSeconds());
        earlyIdlePercent.add(idlePercent(server, liveNs + warmUpNs, lab.plan.seconds()));
        idlePercent.add(idlePercent(server, liveNs + warmUpNs * SETTLING, lab.plan.seconds()));
        measureBook(lab, port);
      }
    }
  }

  private static double idlePercent(Child server, long fromNs, int seconds)
      throws IOException, InterruptedException {
    TimeUnit.NANOSECONDS.sleep(fromNs - System.nanoTime());
    long startNs = System.nanoTime();
    long cpuNs = server.cpuNs();
    Thread.sleep(seconds * 1000L);
    return 100 * (server.cpuNs() - cpuNs) / 1e9 / secondsSince(startNs);
  }

  private void measureBook(Lab lab, int port) throws IOException, InterruptedException {
    long startNs = System.nanoTime();
    try (Child book = lab.lonja(List.of(), "book", "XMRV:FIBX*", "--target", "127.0.0.1:" + port)) {
      if (book.process().waitFor() != 0) {
        throw book.failure("failed");
      }
      bookSeconds.add(secondsSince(startNs));
    }
  }

  private static void add(Table table, String measure, Sample sample, String unit, int limit) {
    table.add(measure, sample.in(unit), Target.of("< " + limit + unit, sample.median() < limit));
  }

  private static double secondsSince(long startNs) {
    return (System.nanoTime() - startNs) / 1e9;
  }
}
