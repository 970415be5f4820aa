package dev.lonja.internal.drill;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.simulator.market.Mic;
import java.io.IOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * The drill's faults over and over on one server, with clients that come and go: {@code -Dsoak=30}
 * runs it for 30 minutes. The figures include the simulator's and the judge's, which share the
 * process.
 */
@EnabledIfSystemProperty(named = "soak", matches = "\\d+", disabledReason = "run with -Dsoak=30")
class SoakTest {
  private static final long MB = 1 << 20;
  private static final int SAMPLES = 30;
  private static final int EVENTS_PER_SECOND = 300;

  /** Small enough for what is bounded by them to fill early in the run. */
  private static final int HISTORY = 5_000;

  private static final String LIMITS = "lonja.limits.facts = 2000\n";

  private record Sample(long heap, long direct, long threads, long files) {
    static Sample take() {
      System.gc();
      return new Sample(
          ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
          ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
              .filter(pool -> pool.getName().equals("direct"))
              .mapToLong(BufferPoolMXBean::getMemoryUsed)
              .sum(),
          ManagementFactory.getThreadMXBean().getThreadCount(),
          ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
              .getOpenFileDescriptorCount());
    }
  }

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void memoryThreadsAndFilesStayFlat() throws IOException {
    long intervalNs = Duration.ofMinutes(Long.getLong("soak")).toNanos() / SAMPLES;
    // A restart would hide a leak, and a day that is not the clock's would not end at midnight.
    List<Trial> trials = new ArrayList<>(Trials.all());
    trials.removeIf(trial -> trial.name().matches(".*(late-start|day-change)"));
    // A short run has time for only some of the faults, and should meet every venue.
    Collections.shuffle(trials, new Random(1));
    List<Sample> samples = new ArrayList<>();
    List<Outcome> failed = new ArrayList<>();
    try (Rig rig = Rig.ofDrill(Drill.options(1).history(HISTORY), LIMITS, Venue.installed())) {
      fillTheDaysMemories(rig);
      long startNs = rig.nowNs();
      for (int faults = 0; samples.size() < SAMPLES; faults++) {
        try (LonjaClient visitor =
                LonjaClient.builder(List.of(rig.target())).timeout(Rig.PATIENCE).build();
            Subscription unread = visitor.subscribe()) {
          assertThat(unread.outage()).isEmpty();
          Outcome outcome =
              trials.get(faults % trials.size()).run(rig, Drill.PATIENCE, EVENTS_PER_SECOND);
          if (!outcome.passed()) {
            failed.add(outcome);
            System.out.println(Report.row(outcome) + " " + rig.judge().oracle().offences());
          }
        }
        if (rig.nowNs() - startNs >= intervalNs * (samples.size() + 1)) {
          Sample now = Sample.take();
          samples.add(now);
          System.out.printf(
              "soak %2d/%d: %d faults, %d trades, heap %.1f MB, direct %.1f MB, %d threads, %d files%n",
              samples.size(),
              SAMPLES,
              faults + 1,
              rig.judge().oracle().tradesSeen(),
              (double) now.heap / MB,
              (double) now.direct / MB,
              now.threads,
              now.files);
        }
      }
    }
    assertThat(failed).isEmpty();
    assertThat(growth(samples, Sample::heap)).as("heap").isLessThan(4 * MB);
    assertThat(growth(samples, Sample::direct)).as("direct memory").isLessThan(4 * MB);
    assertThat(growth(samples, Sample::threads)).as("threads").isLessThan(3);
    assertThat(growth(samples, Sample::files)).as("file descriptors").isLessThan(5);
  }

  /** Feeds remember a day's trade ids up to a limit. Until that is reached, the heap must grow. */
  private static void fillTheDaysMemories(Rig rig) {
    for (int round = 0; round < 520; round++) {
      int first = round * 1_000;
      rig.apply(
          venues -> {
            TradeFlood.trade(venues.market(Mic.XMRV), Integer.MAX_VALUE, first, 1_000);
            TradeFlood.trade(venues.market(Mic.XEMD), Integer.MAX_VALUE, first, 200);
          });
      rig.settle(Drill.PATIENCE);
    }
    System.out.println(
        "soak: "
            + rig.judge().oracle().tradesSeen()
            + " trades to begin with, "
            + rig.judge().score());
    assertThat(rig.judge().oracle().offences()).isEmpty();
  }

  /** The median of the last third less that of the middle third. The first is for warming up. */
  private static long growth(List<Sample> samples, ToLongFunction<Sample> figure) {
    int third = samples.size() / 3;
    return median(samples.subList(2 * third, 3 * third), figure)
        - median(samples.subList(third, 2 * third), figure);
  }

  private static long median(List<Sample> samples, ToLongFunction<Sample> figure) {
    return samples.stream().mapToLong(figure).sorted().toArray()[samples.size() / 2];
  }
}
