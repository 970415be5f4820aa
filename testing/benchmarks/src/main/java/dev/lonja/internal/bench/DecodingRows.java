package dev.lonja.internal.bench;

import dev.lonja.internal.bench.Table.Target;
import dev.lonja.internal.bench.load.Protocol;
import dev.lonja.internal.bench.micro.FixDecoding;
import dev.lonja.internal.bench.micro.IntraDecoding;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** One protocol's JMH benchmarks, taken in turn with one fork for each run. */
final class DecodingRows {
  private static final TimeValue ITERATION = TimeValue.milliseconds(500);

  /** What JMH itself allocates comes to less than this for each message. */
  private static final double NOISE_BYTES = 0.5;

  /** A heap that grows during so short a run would charge whoever allocates with page faults. */
  private static final String YOUNG_GENERATION = "-Xmn128m";

  private final Lab lab;
  private final Protocol protocol;
  private final Map<String, Sample> times = new HashMap<>();
  private final Map<String, Sample> allocations = new HashMap<>();

  private DecodingRows(Lab lab, Protocol protocol) {
    this.lab = lab;
    this.protocol = protocol;
  }

  static void measure(Lab lab, Table table) throws RunnerException {
    for (Protocol protocol : lab.protocols(Protocol.values())) {
      new DecodingRows(lab, protocol).addTo(table);
    }
  }

  private void addTo(Table table) throws RunnerException {
    boolean intra = protocol == Protocol.INTRA;
    List<String> benchmarks =
        intra
            ? List.of("lonja", "connector", "fieldsOnly")
            : List.of("lonja", "connector", "quickFixJ", "philadelphia");
    for (int run = 0; run < lab.plan.runs(); run++) {
      for (String benchmark : benchmarks) {
        fork(benchmark, lab.plan.warmUpSeconds() / 2, Math.max(2, lab.plan.seconds() / 2));
      }
    }
    String measure = protocol.title() + " bytes to a checked book";
    Sample lonja = time("lonja");
    if (intra) {
      Sample ratio = lonja.over(time("fieldsOnly"));
      table.add(
          measure,
          lonja.in(" ns"),
          "fields only: " + time("fieldsOnly").in(" ns"),
          ratio.in("× the time"),
          Target.of("≤ 3×", ratio.median() <= 3));
    } else {
      addRival(table, measure, "QuickFIX/J", time("quickFixJ"), 10);
      addRival(table, measure, "Philadelphia", time("philadelphia"), 1);
    }
    table.add(
        protocol.title() + " bytes to an update, in the connector",
        time("connector").in(" ns"),
        Target.NONE);
    Sample bytes = sample(allocations, "lonja");
    table.add(
        protocol.title() + " allocation for each book",
        bytes.in(" B"),
        "",
        "",
        Target.of("0", bytes.median() < NOISE_BYTES));
  }

  private void addRival(Table table, String measure, String name, Sample rival, int target) {
    Sample ratio = rival.over(time("lonja"));
    table.add(
        measure,
        time("lonja").in(" ns"),
        name + ": " + rival.in(" ns"),
        ratio.in("× as fast"),
        Target.atLeast(target, ratio));
  }

  private void fork(String benchmark, int warmUps, int iterations) throws RunnerException {
    Class<?> type = protocol == Protocol.INTRA ? IntraDecoding.class : FixDecoding.class;
    List<String> ours = JavaOptions.ofLonja();
    List<String> options =
        List.of("lonja", "connector").contains(benchmark) ? ours : JavaOptions.ofRivals(ours);
    RunResult result =
        new Runner(
                new OptionsBuilder()
                    .include(Pattern.quote(type.getName() + "." + benchmark))
                    .param("venue", protocol.name())
                    .forks(1)
                    .jvmArgs(options.toArray(String[]::new))
                    .jvmArgsAppend(YOUNG_GENERATION)
                    .warmupIterations(warmUps)
                    .warmupTime(ITERATION)
                    .measurementIterations(iterations)
                    .measurementTime(ITERATION)
                    .addProfiler(GCProfiler.class)
                    .shouldFailOnError(true)
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .runSingle();
    double timeNs = result.getPrimaryResult().getScore();
    // The last iteration also counts what the closing check of the books allocates.
    double bytes =
        Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
            .getStatistics()
            .getMin();
    time(benchmark).add(timeNs);
    sample(allocations, benchmark).add(bytes);
    lab.tell("  %s, %s: %.0f ns, %.0f B", protocol.title(), benchmark, timeNs, bytes);
  }

  private Sample time(String benchmark) {
    return sample(times, benchmark);
  }

  private static Sample sample(Map<String, Sample> samples, String benchmark) {
    return samples.computeIfAbsent(benchmark, unused -> new Sample());
  }
}
