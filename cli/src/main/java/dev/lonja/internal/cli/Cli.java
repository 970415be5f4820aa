package dev.lonja.internal.cli;

import dev.lonja.internal.logging.Logging;
import dev.lonja.internal.settings.SettingsException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Chooses and runs a command, and turns whatever goes wrong into a message and an exit code. */
@Command(
    name = "lonja",
    description = "MexDer and MEFF market data as one consolidated gRPC stream.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "",
      "Start with 'lonja demo'. 'lonja COMMAND --help' describes a command.",
      "Exit codes: 0 success, 1 failure at run time, 2 fault in the command or the configuration."
    })
final class Cli {
  private static final List<Map.Entry<String, Class<? extends Subcommand>>> COMMANDS =
      List.of(
          Map.entry("demo", DemoCommand.class),
          Map.entry("init", InitCommand.class),
          Map.entry("serve", ServeCommand.class),
          Map.entry("check", CheckCommand.class),
          Map.entry("sim", SimCommand.class),
          Map.entry("instruments", InstrumentsCommand.class),
          Map.entry("book", BookCommand.class),
          Map.entry("watch", WatchCommand.class),
          Map.entry("status", StatusCommand.class),
          Map.entry("history", HistoryCommand.class),
          Map.entry("export", ExportCommand.class),
          Map.entry("replay", ReplayCommand.class),
          Map.entry("feed", FeedCommand.class),
          Map.entry("token", TokenCommand.class),
          Map.entry("drill", DrillCommand.class),
          Map.entry("bench", BenchCommand.class),
          Map.entry("passwd", PasswdCommand.class),
          Map.entry("decode", DecodeCommand.class),
          Map.entry("support-bundle", SupportBundleCommand.class),
          Map.entry("completion", CompletionCommand.class));

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  @Option(
      names = {"-v", "--verbose"},
      scope = ScopeType.INHERIT,
      description = "Log more, on standard error.")
  boolean verbose;

  private Cli() {}

  /** Runs a command line to its end, and returns its exit code. */
  static int run(Terminal terminal, String... args) {
    Cli cli = new Cli();
    try {
      cli.execute(terminal, args);
      terminal.flush();
      return 0;
    } catch (Terminal.ReaderGone e) {
      return 0;
    } catch (ParameterException e) {
      terminal.tell("lonja: " + explain(e));
      terminal.tell("See '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
      return Failure.USAGE;
    } catch (Exception | OutOfMemoryError | LinkageError e) {
      terminal.flushQuietly();
      return report(e, terminal, cli.verbose);
    }
  }

  /** The command line with all its commands. */
  static CommandLine whole() {
    return new Cli().parser(new String[0]);
  }

  private void execute(Terminal terminal, String[] args) throws Exception {
    CommandLine line = parser(args);
    ParseResult parsed = line.parseArgs(args);
    List<CommandLine> path = parsed.asCommandLineList();
    CommandLine chosen = path.get(path.size() - 1);
    if (help) {
      terminal.print(usage(chosen));
    } else if (version) {
      terminal.print("lonja " + version());
    } else if (chosen.getCommand() instanceof Subcommand command) {
      Logging.setVerbose(verbose);
      command.run(terminal);
    } else {
      usage(chosen).forEach(terminal::tell);
      throw Failure.usage("name a command");
    }
  }

  /** Reading a command's annotations takes time, so only the one that is named is read. */
  private CommandLine parser(String[] args) {
    String word = Arrays.stream(args).filter(a -> !a.startsWith("-")).findFirst().orElse("");
    boolean needsAll = !names().contains(word) && !List.of(args).equals(List.of("--version"));
    CommandLine line = new CommandLine(this);
    for (Map.Entry<String, Class<? extends Subcommand>> command : COMMANDS) {
      if (needsAll || command.getKey().equals(word)) {
        line.addSubcommand(command.getKey(), command.getValue());
      }
    }
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setUsageHelpWidth(100);
  }

  /** Options are listed as they are declared: a command's own first. */
  private static List<String> usage(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    spec.usageMessage()
        .sortOptions(false)
        .abbreviateSynopsis(spec.options().stream().noneMatch(OptionSpec::required));
    return command.getUsageMessage(CommandLine.Help.Ansi.OFF).lines().toList();
  }

  private static List<String> names() {
    return COMMANDS.stream().map(Map.Entry::getKey).toList();
  }

  private static String explain(ParameterException e) {
    if (!(e instanceof UnmatchedArgumentException unmatched)
        || unmatched.getUnmatched().isEmpty()) {
      return String.valueOf(e.getMessage());
    }
    String word = unmatched.getUnmatched().get(0);
    if (word.startsWith("-")) {
      String name = word.split("=", 2)[0];
      return "unknown option "
          + name
          + Arguments.didYouMean(name, e.getCommandLine().getCommandSpec().optionsMap().keySet());
    }
    return e.getCommandLine().getParent() == null
        ? "unknown command '" + word + "'" + Arguments.didYouMean(word, names())
        : "unexpected argument '" + word + "'; put an id that has spaces in quotes";
  }

  private static int report(Throwable thrown, Terminal terminal, boolean verbose) {
    Throwable fault = thrown;
    while ((fault instanceof CompletionException || fault instanceof ExecutionException)
        && fault.getCause() != null) {
      fault = fault.getCause();
    }
    terminal.tell("lonja: " + Failure.describe(fault));
    if (verbose) {
      StringWriter trace = new StringWriter();
      fault.printStackTrace(new PrintWriter(trace));
      trace.toString().replace("\t", "  ").lines().forEach(terminal::tell);
    }
    if (fault instanceof Failure failure) {
      return failure.exitCode();
    }
    return fault instanceof SettingsException ? Failure.USAGE : Failure.RUNTIME;
  }

  static String version() {
    return Objects.requireNonNullElse(Cli.class.getPackage().getImplementationVersion(), "dev");
  }
}
