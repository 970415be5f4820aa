package dev.lonja.internal.cli;

import dev.lonja.internal.json.Json;
import dev.lonja.internal.output.Feeds;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.OperateFeedRequest;
import dev.lonja.v1.OperateFeedResponse;
import dev.lonja.v1.OperationsServiceGrpc;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Act on a feed of a running server.",
    footer = {
      "",
      "Actions:",
      "  stop               Disconnect, and stay so across restarts.",
      "  start              Undo a stop.",
      "  reconnect          Connect again, resuming where that is possible.",
      "  resync             Distrust every book and fetch the current state again.",
      "  set-sequence       Set the FIX sequence numbers.",
      "  drop-resume-point  Forget the point from which the feed would resume.",
      "  pin                Serve this feed's instruments from it alone, live or not.",
      "  release            Undo a pin."
    })
final class FeedCommand implements Subcommand {
  @Parameters(index = "0", paramLabel = "ACTION", description = "One of the actions below.")
  String action = "";

  @Parameters(index = "1", paramLabel = "FEED", description = "Its name in the configuration.")
  String feed = "";

  @Option(
      names = "--next-outgoing",
      paramLabel = "N",
      description = "For set-sequence: the number of Lonja's next message.")
  @Nullable Long nextOutgoing;

  @Option(
      names = "--next-incoming",
      paramLabel = "N",
      description = "For set-sequence: the number of the venue's next message.")
  @Nullable Long nextIncoming;

  @Mixin Target target = new Target();

  @Override
  public void run(Terminal terminal) throws IOException {
    OperateFeedRequest request = request();
    if (target.servers().size() > 1) {
      throw Failure.usage("an act must not be tried twice: give one --target");
    }
    target.use(
        client -> {
          OperateFeedResponse done =
              client.call(
                  channel -> OperationsServiceGrpc.newBlockingStub(channel).operateFeed(request));
          print(client.feeds().toBuilder().clearFeeds().addFeeds(done.getFeed()).build(), terminal);
        });
  }

  private OperateFeedRequest request() {
    FeedAction chosen = Arguments.choice("the action", action, FeedAction.class);
    boolean hasNumbers = nextOutgoing != null || nextIncoming != null;
    if (hasNumbers != (chosen == FeedAction.FEED_ACTION_SET_SEQUENCE)) {
      throw Failure.usage(
          hasNumbers
              ? "--next-outgoing and --next-incoming go with set-sequence only"
              : "set-sequence needs --next-outgoing, --next-incoming or both");
    }
    return OperateFeedRequest.newBuilder()
        .setFeed(feed)
        .setAction(chosen)
        .setNextOutgoing(sequenceNumber("--next-outgoing", nextOutgoing))
        .setNextIncoming(sequenceNumber("--next-incoming", nextIncoming))
        .build();
  }

  private static int sequenceNumber(String option, @Nullable Long number) {
    return number == null ? 0 : Arguments.within(option, number, 1, Integer.MAX_VALUE);
  }

  /** As {@code status} would, so that a pin shows. */
  private void print(ListFeedsResponse status, Terminal terminal) {
    terminal.print(
        target.json ? Feeds.fields(status).stream().map(Json::line).toList() : Feeds.table(status));
  }
}
