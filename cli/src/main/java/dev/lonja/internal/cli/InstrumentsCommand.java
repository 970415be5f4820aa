package dev.lonja.internal.cli;

import dev.lonja.internal.json.Fields;
import dev.lonja.internal.json.Json;
import dev.lonja.internal.output.Table;
import dev.lonja.v1.Event;
import dev.lonja.v1.InstrumentKind;
import dev.lonja.v1.ListInstrumentsRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "List or search the instruments of a server.",
    footer = {"", Moments.HELP})
final class InstrumentsCommand implements Subcommand {
  @Mixin InstrumentOptions instruments = new InstrumentOptions();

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

  @Mixin AtOption at = new AtOption();
  @Mixin JournalOption journal = new JournalOption();
  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    ListInstrumentsRequest request =
        ListInstrumentsRequest.newBuilder()
            .addAllInstruments(instruments.patterns)
            .addAllMarkets(instruments.markets())
            .setSearch(search)
            .addAllKinds(Arguments.choices("--kind", kinds, InstrumentKind.class))
            .setAtNs(at.readNs())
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
