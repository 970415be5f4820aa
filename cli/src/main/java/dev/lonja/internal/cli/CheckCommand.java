package dev.lonja.internal.cli;

import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.logging.Logging;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.output.Table;
import dev.lonja.internal.server.ServerConfig;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Check a configuration. Without --connect, it connects nowhere and creates nothing.")
final class CheckCommand implements Subcommand {
  @Mixin ConfigOption config = new ConfigOption();

  @Option(
      names = "--connect",
      description = "Try each feed step by step. It logs on once, and never beside a server.")
  boolean connect;

  @Option(
      names = "--wait",
      paramLabel = "LENGTH",
      description = "How long --connect waits for packets, and for a book (default: 15s).")
  String wait = "15s";

  @Parameters(paramLabel = "FEED", description = "The feeds to try (default: all).")
  List<String> names = List.of();

  @Override
  public void run(Terminal terminal) throws IOException, InterruptedException {
    Duration patience = Duration.ofMillis(Arguments.millis("--wait", wait));
    if (!connect && !names.isEmpty()) {
      throw Failure.usage("feeds are named only with --connect");
    }
    ServerConfig checked = config.read();
    List<FeedConfig> chosen = choose(checked.feeds());
    Table feeds = new Table("FEED", "TYPE", "MARKET", ">PRIORITY");
    for (FeedConfig feed : checked.feeds()) {
      feeds.add(feed.name(), feed.type(), feed.market(), feed.priority());
    }
    terminal.print(Text.printable(config.file + ": OK"));
    terminal.print(feeds.lines());
    if (connect) {
      Logging.quieten();
      new ConnectionCheck(terminal).run(checked, chosen, patience);
    }
  }

  private List<FeedConfig> choose(List<FeedConfig> feeds) {
    Arguments.requireFeeds(names, feeds.stream().map(FeedConfig::name).toList());
    return feeds.stream().filter(feed -> names.isEmpty() || names.contains(feed.name())).toList();
  }
}
