package dev.lonja.internal.cli;

import dev.lonja.internal.cli.Benchmarks.Part;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Measure Lonja on this machine, beside a bare relay and a usual build.")
final class BenchCommand implements Subcommand {
  /** The feed types that the benchmarks can write. */
  private enum Type {
    INTRA,
    MEXFIX,
    MEFFGATE,
    FIX42
  }

  @Parameters(
      paramLabel = "PART",
      description =
          "decode, latency, pause, rate, fanout, threads, instruments, subscribers, heap,"
              + " burst, storm, everyday, recording or history. Without any, all of them, which takes about an hour.")
  List<String> parts = new ArrayList<>();

  @Option(
      names = "--venue",
      paramLabel = "TYPE",
      split = ",",
      description = "For decode, rate and heap: only intra, mexfix, meffgate or (decode) fix42.")
  List<String> types = new ArrayList<>();

  @Option(names = "--runs", paramLabel = "N", description = "Runs of each contender (default: 3).")
  int runs = 3;

  @Option(names = "--seconds", paramLabel = "N", description = "Length of a run (default: 5).")
  int seconds = 5;

  @Option(
      names = "--warm-up",
      paramLabel = "N",
      description = "Seconds of load before each run (default: 10).")
  int warmUp = 10;

  @Option(names = "--instruments", paramLabel = "N", description = "How many (default: 5000).")
  int instruments = 5_000;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Messages a second, where the load is fixed (default: 10000).")
  @Nullable Integer rate;

  @Option(names = "--plot", paramLabel = "FILE", description = "Draw latency's percentiles as SVG.")
  @Nullable Path plot;

  @Override
  public void run(Terminal terminal) throws Exception {
    Benchmarks.Plan plan = plan();
    Benchmarks benchmarks =
        ServiceLoader.load(Benchmarks.class)
            .findFirst()
            .orElseThrow(
                () ->
                    Failure.runtime(
                        "the benchmarks are not part of a server:"
                            + " run './lonja bench' in a checkout of the sources"));
    benchmarks.run(
        plan,
        line -> {
          terminal.print(line);
          terminal.flush();
        },
        terminal::tell);
  }

  private Benchmarks.Plan plan() {
    Set<Part> chosen = Arguments.someOrAll("PART", parts, Part.class);
    if (plot != null && !chosen.contains(Part.LATENCY)) {
      throw Failure.usage("--plot draws latency: add that part");
    }
    if (plot != null && (Files.isDirectory(plot) || !Files.isDirectory(plot.resolveSibling(".")))) {
      throw Failure.usage("--plot: " + plot + " is not a file in a folder that exists");
    }
    return new Benchmarks.Plan(
        chosen,
        Arguments.someOrAll("--venue", types, Type.class).stream()
            .map(type -> type.name().toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet()),
        Arguments.within("--runs", runs, 1, 100),
        Arguments.within("--seconds", seconds, 1, 600),
        Arguments.within("--warm-up", warmUp, 0, 600),
        Arguments.within("--instruments", instruments, 10, 20_000),
        Arguments.within("--rate", rate == null ? 10_000 : rate, 10, 1_000_000),
        rate != null,
        plot);
  }
}
