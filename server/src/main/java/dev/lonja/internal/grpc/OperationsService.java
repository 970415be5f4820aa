package dev.lonja.internal.grpc;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.OperateFeedRequest;
import dev.lonja.v1.OperateFeedResponse;
import dev.lonja.v1.OperationsServiceGrpc;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code lonja.v1.OperationsService}. */
final class OperationsService extends OperationsServiceGrpc.OperationsServiceImplBase {
  private static final Logger LOG = LoggerFactory.getLogger("operator");

  private final Aggregator aggregator;

  OperationsService(Aggregator aggregator) {
    this.aggregator = aggregator;
  }

  @Override
  public void operateFeed(
      OperateFeedRequest request, StreamObserver<OperateFeedResponse> observer) {
    Rights rights = Admission.rights();
    Replies.send(
        aggregator
            .ask(core -> find(core, request.getFeed(), rights))
            .thenCompose(feed -> act(feed, request))
            .thenCompose(done -> aggregator.ask(core -> find(core, request.getFeed(), rights)))
            .thenApply(
                feed -> OperateFeedResponse.newBuilder().setFeed(ApiStates.feed(feed)).build()),
        observer);
  }

  private CompletionStage<?> act(FeedStatus feed, OperateFeedRequest request) {
    String name = request.getAction().name().replace("FEED_ACTION_", "");
    String act = name.toLowerCase(Locale.ROOT).replace('_', '-');
    CompletionStage<Boolean> understood =
        switch (request.getAction()) {
          case FEED_ACTION_UNSPECIFIED, UNRECOGNIZED ->
              throw Requests.invalid("action is missing, or one that this server does not know");
          case FEED_ACTION_PIN, FEED_ACTION_RELEASE ->
              aggregator
                  .placement()
                  .pin(feed.feed(), request.getAction() == FeedAction.FEED_ACTION_PIN)
                  .thenApply(done -> true);
          default ->
              aggregator
                  .placement()
                  .operate(feed.feed(), command(FeedCommand.Action.valueOf(name), request));
        };
    String numbers =
        request.getAction() == FeedAction.FEED_ACTION_SET_SEQUENCE
            ? " (outgoing "
                + request.getNextOutgoing()
                + ", incoming "
                + request.getNextIncoming()
                + ")"
            : "";
    return understood.thenAccept(
        done -> {
          if (!done) {
            throw new Refusal(
                Refusal.Kind.NOT_APPLICABLE,
                act + " has no meaning for a feed of type " + feed.venueType());
          }
          LOG.info("{} {}{}", act, feed.feed(), numbers);
        });
  }

  private static FeedCommand command(FeedCommand.Action action, OperateFeedRequest request) {
    long outgoing = request.getNextOutgoing();
    long incoming = request.getNextIncoming();
    boolean inRange =
        Math.min(outgoing, incoming) >= 0 && Math.max(outgoing, incoming) <= 2_000_000_000;
    if (action == FeedCommand.Action.SET_SEQUENCE && (!inRange || outgoing + incoming == 0)) {
      throw Requests.invalid("give next_outgoing, next_incoming or both, from 1 to 2000000000");
    }
    return new FeedCommand(action, outgoing, incoming);
  }

  private static FeedStatus find(Core core, String name, Rights rights) {
    rights.requireOperator();
    List<FeedStatus> feeds =
        core.hub().feeds().stream().filter(feed -> rights.maySee(feed.market())).toList();
    for (FeedStatus feed : feeds) {
      if (feed.feed().equals(name)) {
        return feed;
      }
    }
    String names = feeds.stream().map(FeedStatus::feed).collect(Collectors.joining(", "));
    throw new Refusal(Refusal.Kind.NOT_FOUND, "there is no such feed: the feeds are " + names);
  }
}
