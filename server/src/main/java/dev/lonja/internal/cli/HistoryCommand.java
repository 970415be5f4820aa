package dev.lonja.internal.cli;

import dev.lonja.internal.grpc.HistoryService;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.output.Json;
import dev.lonja.internal.output.Table;
import dev.lonja.v1.Span;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Show the ranges of time that the journal holds, and its holes.")
final class HistoryCommand implements Subcommand {
  private static final Duration THOROUGH = Duration.ofDays(1);

  @Mixin JournalOption journal = new JournalOption();
  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    if (journal.folders.isEmpty()) {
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
    Table table = new Table("FROM", "TO", "STATE", "REASON");
    for (Span span : spans) {
      Map<String, Object> fields = new LinkedHashMap<>();
      fields.put("type", "span");
      fields.put("from", Times.toInstant(span.getFromNs()));
      fields.put("to", Times.toInstant(span.getToNs()));
      fields.put("recorded", span.getRecorded());
      if (!span.getRecorded()) {
        fields.put("reason", span.getReason());
      }
      table.add(
          fields.get("from"),
          fields.get("to"),
          span.getRecorded() ? "recorded" : "HOLE",
          span.getReason());
      terminal.print(target.json ? List.of(Json.line(fields)) : List.of());
    }
    terminal.print(target.json ? List.of() : table.lines());
  }
}
