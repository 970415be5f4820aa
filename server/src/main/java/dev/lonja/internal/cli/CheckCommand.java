package dev.lonja.internal.cli;

import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.output.Table;
import dev.lonja.internal.server.ServerConfig;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Check a configuration. It connects nowhere and creates nothing.")
final class CheckCommand implements Subcommand {
  @Mixin ConfigOption config = new ConfigOption();

  @Override
  public void run(Terminal terminal) {
    ServerConfig checked = config.read();
    Table feeds = new Table("FEED", "TYPE", "MARKET", ">PRIORITY");
    for (FeedConfig feed : checked.feeds()) {
      feeds.add(feed.name(), feed.type(), feed.market(), feed.priority());
    }
    terminal.print(Text.printable(config.file + ": OK"));
    terminal.print(feeds.lines());
  }
}
