package dev.lonja.internal.cli;

import com.typesafe.config.ConfigUtil;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.drill.ClusterTrial;
import dev.lonja.internal.drill.Drill;
import dev.lonja.internal.drill.Outcome;
import dev.lonja.internal.drill.Report;
import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.drill.Stage;
import dev.lonja.internal.drill.Trial;
import dev.lonja.internal.drill.Trials;
import dev.lonja.internal.fanout.Glob;
import dev.lonja.internal.logging.Logging;
import dev.lonja.internal.simulator.Conditions;
import dev.lonja.internal.simulator.SimulationOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Inject faults into simulated venues, and check a real server against their truth.",
    footer = {
      "",
      "It exits with 1 if a wrong book or volume was shown, a trade was lost unannounced or",
      "repeated, a gap came where all could be recovered, or the books did not come back.",
      "The venues play readings and wrong clocks that the seed draws, and the server is not",
      "told. All traffic stays on loopback."
    })
final class DrillCommand implements Subcommand {
  @Parameters(
      paramLabel = "FAULT",
      description = "Names or globs, such as 'intra-*' (default: all).")
  List<String> faults = new ArrayList<>();

  @Option(names = "--list", description = "Only print the names of the faults.")
  boolean list;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description =
          "Decides the markets, the readings, the venues' clocks and the start (default: 1).")
  long seed = 1;

  @Option(
      names = "--readings",
      paramLabel = "LIST",
      description =
          "Changes the readings that the seed drew: 'intra-*' turns some on, '-intra-*' turns them"
              + " off, and 'none' turns all off. 'lonja sim --list-readings' shows the names.")
  String readings = "";

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Run each fault this many times, and give median times (default: 1).")
  int rounds = 1;

  @Option(
      names = "--instruments",
      paramLabel = "N",
      description = "Instruments on each exchange, up to 10000 (default: 13).")
  int instruments = 13;

  @Option(
      names = "--cluster",
      description = "Kill, freeze, cut off and restart the nodes of a cluster of three processes.")
  boolean cluster;

  @Option(
      names = "--threads",
      paramLabel = "MODE",
      description =
          "The server's threads.mode: auto, shared or dedicated (default: auto). Not for --cluster.")
  String threads = "auto";

  @Option(names = "--json", description = "Print one JSON object for each fault.")
  boolean json;

  Duration patience = Drill.PATIENCE;

  @Override
  public void run(Terminal terminal) throws IOException {
    run(terminal, Venue.installed());
  }

  /** Drills a server that has these connectors. */
  void run(Terminal terminal, List<Venue> connectors) throws IOException {
    Arguments.within("--rounds", rounds, 1, 1_000);
    Arguments.within("--instruments", instruments, 13, 10_000);
    List<String> names =
        chosen(
            cluster
                ? Stream.of(ClusterTrial.values()).map(ClusterTrial::label).toList()
                : Trials.all().stream().map(Trial::name).toList());
    if (list) {
      names.forEach(terminal::print);
      return;
    }
    SimulationOptions options = drawOptions(terminal);
    terminal.stop().listen(Drill.PATIENCE);
    Logging.quieten();
    if (cluster) {
      new ClusterDrill(options, rounds, json)
          .run(
              Stream.of(ClusterTrial.values())
                  .filter(trial -> names.contains(trial.label()))
                  .toList(),
              terminal);
      return;
    }
    List<Trial> trials =
        Trials.all().stream().filter(trial -> names.contains(trial.name())).toList();
    try (Rig rig =
        Rig.ofDrill(
            options, "lonja.threads.mode = " + ConfigUtil.quoteString(threads), connectors)) {
      drill(trials, rig, terminal);
    }
  }

  /** Says what the seed drew. The server's configuration holds none of it. */
  private SimulationOptions drawOptions(Terminal terminal) {
    Conditions conditions;
    try {
      conditions = Conditions.drawn(seed, readings);
    } catch (IllegalArgumentException e) {
      throw Failure.usage("--readings: " + e.getMessage());
    }
    conditions.toString().lines().forEach(terminal::tell);
    return conditions.applyTo(Drill.options(seed, instruments));
  }

  private void drill(List<Trial> trials, Stage stage, Terminal terminal) {
    if (!json) {
      terminal.print(Report.heading());
    }
    List<String> failed = new ArrayList<>();
    for (Trial trial : trials) {
      if (terminal.stop().isRequested()) {
        throw Failure.runtime("the drill was stopped before " + trial.name());
      }
      Outcome outcome = Drill.run(trial, rounds, stage, patience);
      terminal.print(json ? Report.json(outcome) : Report.row(outcome));
      terminal.flush();
      if (!outcome.passed()) {
        failed.add(trial.name());
      }
      if (!outcome.recovered()) {
        terminal.tell("The books did not come back: " + stage.judge().describeFeeds());
        break;
      }
    }
    if (failed.isEmpty()) {
      stage.pass(Drill.LAST_WORD);
      if (!stage.judge().score().isClean()) {
        failed.add("the seconds after " + trials.get(trials.size() - 1).name());
      }
    }
    if (!failed.isEmpty()) {
      stage.judge().oracle().offences().forEach(terminal::tell);
      throw Failure.runtime(
          "the drill failed with --seed " + seed + " in " + String.join(", ", failed));
    }
    terminal.tell(
        "No wrong book or volume was shown, no trade was lost unannounced or repeated, and no gap was needless.");
  }

  private List<String> chosen(List<String> names) {
    List<String> globs =
        faults.stream().map(fault -> fault.strip().toLowerCase(Locale.ROOT)).toList();
    for (String glob : globs) {
      if (names.stream().noneMatch(name -> Glob.matches(glob, name))) {
        throw Failure.usage(
            "'"
                + glob
                + "' is none of the faults that --list prints"
                + Arguments.didYouMean(glob, names));
      }
    }
    return names.stream()
        .filter(
            name -> globs.isEmpty() || globs.stream().anyMatch(glob -> Glob.matches(glob, name)))
        .toList();
  }
}
