package dev.lonja.internal.cli;

import dev.lonja.internal.json.Json;
import dev.lonja.internal.output.Feeds;
import dev.lonja.internal.output.Members;
import dev.lonja.v1.ListFeedsResponse;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description =
        "Show the health of each feed, the rules that have fired, and a cluster's nodes."
            + " With --json, its counters too.")
final class StatusCommand implements Subcommand {
  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    target.use(client -> print(client.feeds(), terminal));
  }

  private void print(ListFeedsResponse status, Terminal terminal) {
    if (target.json) {
      Feeds.fields(status).forEach(feed -> terminal.print(Json.line(feed)));
      Members.fields(status).forEach(member -> terminal.print(Json.line(member)));
    } else {
      terminal.print(Feeds.table(status));
      terminal.print("");
      terminal.print(
          status.getMembersCount() == 0
              ? List.of("Subscribers: " + status.getSubscribers())
              : Members.table(status));
    }
  }
}
