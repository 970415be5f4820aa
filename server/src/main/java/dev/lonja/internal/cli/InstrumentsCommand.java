package dev.lonja.internal.cli;

import dev.lonja.internal.output.Fields;
import dev.lonja.internal.output.Json;
import dev.lonja.internal.output.Table;
import dev.lonja.v1.Event;
import dev.lonja.v1.InstrumentKind;
import dev.lonja.v1.ListInstrumentsRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "List or search the instruments of a server.",
    footer = {"", Moments.HELP})
final class InstrumentsCommand implements Subcommand {
  @Parameters(paramLabel = "ID or GLOB", description = "Such as 'XEMD:IPC *' (default: all).")
  List<String> patterns = new ArrayList<>();

  @Option(names = "--market", paramLabel = "MIC", split = ",", description = "Only these markets.")
  List<String> markets = new ArrayList<>();

  @Option(
      names = "--search",
      paramLabel = "WORDS",
      description = "Words to find in the id, description, root, underlying or ISIN.")
  String search = "";

  @Option(
      names = "--kind",
      paramLabel = "KIND",
      split = ",",
      description = "Only these kinds: future, option, swap, strategy, other.")
  List<String> kinds = new ArrayList<>();

  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "As it was known at this receive time.")
  @Nullable String at;

  @Mixin JournalOption journal = new JournalOption();
  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    ListInstrumentsRequest request =
        ListInstrumentsRequest.newBuilder()
            .addAllInstruments(patterns)
            .addAllMarkets(Arguments.markets(markets))
            .setSearch(search)
            .addAllKinds(Arguments.choices("--kind", kinds, InstrumentKind.class))
            .setAtNs(Moments.option("--at", at))
            .build();
    journal.use(
        target,
        client ->
            print(
                client.instruments(request).stream()
                    .map(definition -> Event.newBuilder().setDefinition(definition).build())
                    .toList(),
                terminal));
  }

  private void print(List<Event> definitions, Terminal terminal) {
    if (definitions.isEmpty()) {
      terminal.tell("No instrument matches. 'lonja status' shows whether the feeds are live.");
    } else if (target.json) {
      definitions.forEach(definition -> terminal.print(Json.line(definition)));
    } else {
      terminal.print(table(definitions));
    }
  }

  private static List<String> table(List<Event> definitions) {
    Table table =
        new Table(
            "INSTRUMENT",
            "KIND",
            "MATURITY",
            ">STRIKE",
            "CURRENCY",
            ">TICK",
            ">MULTIPLIER",
            "DESCRIPTION");
    for (Event definition : definitions) {
      Map<String, Object> fields = Fields.of(definition);
      table.add(
          fields.get("instrument"),
          fields.getOrDefault("right", fields.get("kind")),
          fields.get("maturity"),
          fields.get("strike"),
          fields.get("currency"),
          fields.get("tick"),
          fields.get("multiplier"),
          fields.get("description"));
    }
    return table.lines();
  }
}
