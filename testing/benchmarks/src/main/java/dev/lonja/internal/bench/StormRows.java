package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.desk.Storm;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.load.Schedule;
import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a {@link Storm} of requests does to a feed at half its highest rate, and to a subscriber.
 */
final class StormRows {
  private static final int FIRST_RATE = 60_000;
  private static final int PROBE_EVERY_MS = 100;

  /** As long as Kubernetes gives a probe by default. */
  private static final int PROBE_PATIENCE_MS = 1000;

  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private final Lab lab;
  private final Setup setup;
  private final Sample calmMicros = new Sample();
  private final Sample stormMicros = new Sample();
  private final AtomicLong probes = new AtomicLong();
  private final AtomicLong unanswered = new AtomicLong();
  private int losslessRuns;

  private StormRows(Lab lab) {
    this.lab = lab;
    setup = Setup.of(Setup.Contender.LONJA, Protocol.INTRA, lab.plan.instruments());
  }

  static void measure(Lab lab, Table table) throws IOException, InterruptedException {
    StormRows rows = new StormRows(lab);
    int rate = lab.plan.rateGiven() ? lab.plan.rate() : rows.highestRate() / 2;
    for (int run = 0; run < lab.plan.runs(); run++) {
      rows.run(rate);
    }
    Sample ratio = rows.stormMicros.over(rows.calmMicros);
    table.add(
        "A storm of requests, beside " + Sample.round(rate) + " messages a second",
        "nothing lost or conflated in " + rows.losslessRuns + " of " + lab.plan.runs() + " runs",
        Target.of("no packet lost", rows.losslessRuns == lab.plan.runs()));
    table.add(
        "A steady subscriber's p99 in the storm",
        rows.stormMicros.in(" µs"),
        "without it: " + rows.calmMicros.in(" µs"),
        ratio.in("× the time"),
        Target.atMost(2, ratio));
    table.add(
        "`/healthz` in the storm",
        rows.unanswered + " of " + rows.probes + " probes failed",
        Target.of("always answers", rows.unanswered.get() == 0 && rows.probes.get() > 0));
  }

  private int highestRate() throws IOException, InterruptedException {
    Capacity capacity = new Capacity(lab, setup, FIRST_RATE);
    capacity.search();
    return (int) capacity.rates.median();
  }

  /** The warm-up has a storm too, so that the compilers have seen the requests. */
  private void run(int rate) throws IOException, InterruptedException {
    try (Trial trial = new Trial(lab, setup);
        Child storm = lab.client(Storm.class)) {
      long fromNs = Times.of(Instant.now());
      trial.play(rate, 1, Schedule.Pace.PACKED, PATIENCE);
      String begin =
          "%d %d %d %d"
              .formatted(trial.desks.port(), setup.instruments(), fromNs, Times.of(Instant.now()));
      storm.ask(begin);
      trial.play(rate, Math.max(1, lab.plan.warmUpSeconds()), Schedule.Pace.PACKED, PATIENCE);
      storm.ask("end");
      trial.warmUp(rate);
      Trial.Outcome calm = trial.measure(rate, Schedule.Pace.PACKED);
      long lostBefore = lost(trial);
      ScheduledExecutorService prober = startProbing(trial.server);
      Trial.Outcome outcome;
      try {
        storm.ask(begin);
        outcome = trial.play(rate, lab.plan.seconds(), Schedule.Pace.PACKED, PATIENCE);
      } finally {
        prober.shutdown();
        prober.awaitTermination(1, TimeUnit.MINUTES);
      }
      lab.tell("  the storm: %s", storm.ask("end"));
      lab.tell("  the server's CPU time in the storm, in ns: %s", outcome.threads().nanos());
      long lost = lost(trial) - lostBefore;
      losslessRuns += outcome.whole() && lost == 0 ? 1 : 0;
      calmMicros.add(calm.latencyMicros(99));
      stormMicros.add(outcome.latencyMicros(99));
      lab.tell(
          "  %s: %d messages lost, %,d events, p99 %.0f µs in the storm and %.0f µs without it",
          setup, lost, outcome.events(), outcome.latencyMicros(99), calm.latencyMicros(99));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A probe throws nothing.
  private ScheduledExecutorService startProbing(Child server) throws IOException {
    Matcher url =
        Pattern.compile("the metrics on (http\\S+)").matcher(Files.readString(server.log()));
    if (!url.find()) {
      throw server.failure("did not name its HTTP port");
    }
    URI healthz = URI.create(url.group(1) + "/healthz");
    ScheduledExecutorService prober = Executors.newSingleThreadScheduledExecutor();
    prober.scheduleWithFixedDelay(
        () -> {
          probes.incrementAndGet();
          unanswered.addAndGet(isHealthy(healthz) ? 0 : 1);
        },
        0,
        PROBE_EVERY_MS,
        TimeUnit.MILLISECONDS);
    return prober;
  }

  private static boolean isHealthy(URI healthz) {
    try {
      HttpURLConnection probe = (HttpURLConnection) healthz.toURL().openConnection();
      probe.setConnectTimeout(PROBE_PATIENCE_MS);
      probe.setReadTimeout(PROBE_PATIENCE_MS);
      // It throws for any status but one of success.
      probe.getInputStream().close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private static long lost(Trial trial) {
    return trial.desks.feeds().get(0).getCountersOrThrow("line_a_lost");
  }
}
