package dev.lonja.internal.cli;

import static java.util.Objects.requireNonNull;

import dev.lonja.client.LonjaClient;
import dev.lonja.internal.export.Dataset;
import dev.lonja.internal.export.Export;
import dev.lonja.internal.export.ParquetSheet;
import dev.lonja.internal.export.Sheet;
import dev.lonja.internal.export.TextSheets;
import dev.lonja.v1.Span;
import dev.lonja.v1.SubscribeRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Write history to Parquet, CSV or JSON lines.",
    footer = {"", Moments.HELP, "Without --from and --to, all that is held is written."})
final class ExportCommand implements Subcommand {
  private static final Duration GRACE = Duration.ofSeconds(5);

  /** The kinds of file, as their names end. */
  enum Format {
    PARQUET,
    CSV,
    JSONL
  }

  @Parameters(
      index = "0",
      paramLabel = "TABLE",
      description = "instruments, trades, top, depth, statistics or bars.")
  Dataset dataset = Dataset.TRADES;

  @Parameters(
      index = "1..*",
      paramLabel = "ID or GLOB",
      description = "Such as 'XEMD:IPC *' (default: all).")
  List<String> patterns = new ArrayList<>();

  @Option(names = "--market", paramLabel = "MIC", split = ",", description = "Only these markets.")
  List<String> markets = new ArrayList<>();

  @Mixin RangeOptions range = new RangeOptions();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "A .parquet, .csv or .jsonl file (default: CSV on standard output).")
  @Nullable Path output;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "parquet, csv or jsonl, whatever the name.")
  @Nullable Format format;

  @Option(names = "--force", description = "Replace the file if it exists.")
  boolean force;

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "For depth: levels on each side (default: all).")
  int depth;

  @Option(
      names = "--interval",
      paramLabel = "LENGTH",
      description =
          "For bars: their length (default: 1m). For top, depth and statistics: sample them on a"
              + " grid of this step, such as 1s, in place of every change.")
  @Nullable String interval;

  @Mixin JournalOption journal = new JournalOption();
  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    RangeOptions.Range asked = range.read();
    Format chosen = format();
    int intervalMs = intervalMs();
    SubscribeRequest.Builder request =
        SubscribeRequest.newBuilder()
            .addAllInstruments(patterns)
            .addAllMarkets(Arguments.markets(markets))
            .setDepth(Arguments.within("--depth", depth, 0, Integer.MAX_VALUE))
            .setBarIntervalMs(dataset == Dataset.BARS ? intervalMs : 0);
    terminal.stop().listen(GRACE);
    Path draft = output == null ? null : draftOf(output);
    try {
      journal.use(
          target,
          client -> {
            RangeOptions.Range held = within(asked, client.coverage());
            request.setFromNs(held.fromNs()).setToNs(held.toNs());
            report(write(client, request.build(), chosen, draft, terminal), terminal);
          });
      if (draft != null && output != null) {
        Files.move(draft, output, StandardCopyOption.ATOMIC_MOVE);
      }
    } finally {
      if (draft != null) {
        Files.deleteIfExists(draft);
      }
    }
  }

  private Export.Outcome write(
      LonjaClient client,
      SubscribeRequest request,
      Format chosen,
      @Nullable Path draft,
      Terminal terminal) {
    try (Progress progress = new Progress(terminal);
        Sheet sheet = open(chosen, draft, terminal)) {
      Export export =
          new Export(
              client,
              dataset,
              request,
              sheet,
              share -> {
                if (terminal.stop().isRequested()) {
                  throw Failure.runtime("stopped before the end");
                }
                if (draft != null || !terminal.isInteractive()) {
                  progress.accept(share);
                }
              });
      return dataset.canBeSampled() && interval != null
          ? export.sampled(intervalMs())
          : export.everyEvent();
    } catch (IOException | UncheckedIOException e) {
      throw Failure.runtime("cannot write " + output + ": " + Failure.describe(e));
    }
  }

  private Sheet open(Format chosen, @Nullable Path draft, Terminal terminal) throws IOException {
    if (chosen == Format.PARQUET) {
      return new ParquetSheet(dataset.columns(), requireNonNull(draft));
    }
    Writer out = draft != null ? Files.newBufferedWriter(draft) : terminal.writer();
    return chosen == Format.CSV
        ? TextSheets.csv(dataset.columns(), out)
        : TextSheets.jsonLines(dataset.columns(), out);
  }

  private void report(Export.Outcome outcome, Terminal terminal) {
    for (String pattern : outcome.unmatched()) {
      String message =
          "no instrument matches '" + pattern + "' in that range: see 'lonja instruments --at'";
      if (outcome.rows() == 0 && outcome.unmatched().size() >= patterns.size()) {
        throw Failure.runtime(message);
      }
      terminal.tell(message);
    }
    terminal.tell(
        String.format(
            Locale.ROOT,
            "%s: %,d rows%s%s",
            Progress.bar(1, 0),
            outcome.rows(),
            output == null ? "" : " in " + output,
            outcome.gaps() == 0 ? "" : "; gaps in the range: " + outcome.gaps()));
  }

  private static RangeOptions.Range within(RangeOptions.Range asked, List<Span> spans) {
    if (spans.isEmpty()) {
      throw Failure.runtime("the server's journal is empty");
    }
    return asked.within(spans.get(0).getFromNs(), spans.get(spans.size() - 1).getToNs() + 1);
  }

  /** The file gets its name only once it is whole. */
  private Path draftOf(Path file) {
    if (Files.exists(file) && !(force && Files.isRegularFile(file))) {
      throw Failure.usage(file + " exists: choose another name, or replace a file with --force");
    }
    Path folder = file.toAbsolutePath().resolveSibling("");
    if (!Files.isDirectory(folder)) {
      throw Failure.usage("there is no folder " + folder);
    }
    return folder.resolve("." + file.getFileName() + "." + ProcessHandle.current().pid());
  }

  private Format format() {
    String name = output == null ? ".csv" : output.toString().toLowerCase(Locale.ROOT);
    Format chosen = format != null ? format : target.json ? Format.JSONL : null;
    if (chosen == null) {
      chosen =
          switch (name.substring(name.lastIndexOf('.') + 1)) {
            case "parquet" -> Format.PARQUET;
            case "csv" -> Format.CSV;
            case "jsonl", "ndjson", "json" -> Format.JSONL;
            default ->
                throw Failure.usage("end the name in .parquet, .csv or .jsonl, or set --format");
          };
    }
    if (target.json && chosen != Format.JSONL) {
      throw Failure.usage("--json is short for --format jsonl: leave one of them out");
    }
    if (format == null && target.json && output != null && name.matches(".*\\.(parquet|csv)")) {
      throw Failure.usage("--json would write JSON lines to " + output + ": leave one of them out");
    }
    if (chosen == Format.PARQUET && output == null) {
      throw Failure.usage("Parquet needs a file: add --output NAME.parquet");
    }
    return chosen;
  }

  private int intervalMs() {
    if (interval != null && dataset != Dataset.BARS && !dataset.canBeSampled()) {
      throw Failure.usage("--interval is for bars, top, depth and statistics");
    }
    String length = interval == null ? "1m" : interval;
    return dataset == Dataset.BARS
        ? Arguments.barMillis("--interval", length)
        : Arguments.millis("--interval", length);
  }
}
