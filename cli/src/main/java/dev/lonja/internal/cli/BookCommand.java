package dev.lonja.internal.cli;

import dev.lonja.internal.json.Json;
import dev.lonja.internal.output.Books;
import dev.lonja.v1.GetSnapshotRequest;
import dev.lonja.v1.InstrumentState;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Show an instrument's book as it is now, or was.",
    footer = {"", Moments.HELP})
final class BookCommand implements Subcommand {
  @Parameters(paramLabel = "ID", description = "Such as 'XEMD:IPC MR27', or a glob.")
  String id = "";

  @Option(names = "--depth", paramLabel = "N", description = "Levels on each side (default: all).")
  int depth;

  @Mixin AtOption at = new AtOption();
  @Mixin JournalOption journal = new JournalOption();
  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    GetSnapshotRequest request =
        GetSnapshotRequest.newBuilder()
            .addInstruments(id)
            .setDepth(Arguments.within("--depth", depth, 0, Integer.MAX_VALUE))
            .setAtNs(at.readNs())
            .build();
    journal.use(target, client -> print(client.snapshot(request).getInstrumentsList(), terminal));
  }

  private void print(List<InstrumentState> states, Terminal terminal) {
    for (int i = 0; i < states.size(); i++) {
      if (target.json) {
        terminal.print(Json.line(states.get(i).getBook()));
      } else {
        terminal.print(i == 0 ? List.of() : List.of(""));
        terminal.print(Books.ladder(states.get(i).getBook()));
      }
    }
  }
}
