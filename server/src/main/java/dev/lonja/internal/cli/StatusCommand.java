package dev.lonja.internal.cli;

import dev.lonja.internal.output.Feeds;
import dev.lonja.internal.output.Json;
import dev.lonja.v1.ListFeedsResponse;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Show the health of each feed. With --json, its counters too.")
final class StatusCommand implements Subcommand {
  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    target.use(client -> print(client.feeds(), terminal));
  }

  private void print(ListFeedsResponse status, Terminal terminal) {
    if (target.json) {
      Feeds.fields(status).forEach(feed -> terminal.print(Json.line(feed)));
    } else {
      terminal.print(Feeds.table(status));
      terminal.print("");
      terminal.print("Subscribers: " + status.getSubscribers());
    }
  }
}
