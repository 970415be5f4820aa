package dev.lonja.internal.cli;

import dev.lonja.internal.grpc.HistoryService;
import dev.lonja.internal.json.Fields;
import dev.lonja.internal.json.Json;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.output.Table;
import dev.lonja.v1.Span;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Show the ranges of time that the journal holds, and its holes.")
final class HistoryCommand implements Subcommand {
  private static final Duration THOROUGH = Duration.ofDays(1);

  @Mixin JournalOption journal = new JournalOption();
  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    if (!journal.replaces(target)) {
      target.use(client -> print(client.coverage(), terminal));
    } else {
      print(
          JournalOption.open(journal.folders).coverage(THOROUGH).stream()
              .map(HistoryService::toApi)
              .toList(),
          terminal);
    }
  }

  private void print(List<Span> spans, Terminal terminal) {
    if (target.json) {
      spans.forEach(span -> terminal.print(Json.line(Fields.of("span", span))));
      return;
    }
    Table table = new Table("FROM", "TO", "STATE", "REASON");
    for (Span span : spans) {
      table.add(
          Times.toInstant(span.getFromNs()),
          Times.toInstant(span.getToNs()),
          span.getRecorded() ? "recorded" : "HOLE",
          span.getReason());
    }
    terminal.print(table.lines());
  }
}
