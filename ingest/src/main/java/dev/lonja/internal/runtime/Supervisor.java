package dev.lonja.internal.runtime;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.feed.TradingCalendar;
import dev.lonja.internal.ingest.FeedActor;
import dev.lonja.internal.ingest.FeedWiring;
import java.util.HashMap;
import java.util.Map;
import org.apache.pekko.Done;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.jspecify.annotations.Nullable;

/**
 * The guardian: parent of the feeds, each restarted on its own. If the engine fails, no book can be
 * vouched for, so the whole system stops.
 */
final class Supervisor extends AbstractBehavior<Supervisor.Command> {
  sealed interface Command {}

  /** The engine, the hub or a request has thrown. */
  record Fault(Throwable cause) implements Command {}

  record StartFeed(FeedWiring wiring) implements Command {}

  record StopFeed(String feed, FeedInput why, Runnable stopped) implements Command {}

  record Reschedule(String feed, TradingCalendar calendar) implements Command {}

  record Operate(String feed, FeedCommand command, ActorRef<Boolean> replyTo) implements Command {}

  /** Has every feed take leave of its venue, and replies when all have. */
  record StopFeeds(ActorRef<Done> replyTo) implements Command {}

  private record FeedStopped(String feed) implements Command {}

  private final Map<String, ActorRef<FeedActor.Command>> feeds = new HashMap<>();
  private final Map<String, Runnable> stopping = new HashMap<>();
  private @Nullable ActorRef<Done> awaitingStop;

  private Supervisor(ActorContext<Command> context) {
    super(context);
  }

  static Behavior<Command> create() {
    return Behaviors.setup(Supervisor::new);
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Fault.class, this::onFault)
        .onMessage(StartFeed.class, this::onStartFeed)
        .onMessage(StopFeed.class, this::onStopFeed)
        .onMessage(Reschedule.class, this::onReschedule)
        .onMessage(Operate.class, this::onOperate)
        .onMessage(StopFeeds.class, this::onStopFeeds)
        .onMessage(FeedStopped.class, this::onFeedStopped)
        .build();
  }

  private Behavior<Command> onFault(Fault message) {
    getContext().getLog().error("the engine has failed, so the server stops", message.cause);
    return Behaviors.stopped();
  }

  private Behavior<Command> onStartFeed(StartFeed message) {
    String name = message.wiring.config().name();
    ActorRef<FeedActor.Command> feed =
        getContext().spawn(FeedActor.create(message.wiring), "feed-" + name);
    getContext().watchWith(feed, new FeedStopped(name));
    feeds.put(name, feed);
    return this;
  }

  private Behavior<Command> onStopFeed(StopFeed message) {
    ActorRef<FeedActor.Command> feed = feeds.get(message.feed);
    if (feed == null) {
      message.stopped.run();
    } else {
      stopping.put(message.feed, message.stopped);
      feed.tell(new FeedActor.Tell(message.why));
    }
    return this;
  }

  private Behavior<Command> onReschedule(Reschedule message) {
    ActorRef<FeedActor.Command> feed = feeds.get(message.feed);
    if (feed != null) {
      feed.tell(new FeedActor.Tell(new FeedInput.Reschedule(message.calendar)));
    }
    return this;
  }

  private Behavior<Command> onOperate(Operate message) {
    ActorRef<FeedActor.Command> feed = feeds.get(message.feed);
    if (feed == null) {
      message.replyTo.tell(false);
    } else {
      feed.tell(new FeedActor.Operate(message.command, message.replyTo));
    }
    return this;
  }

  private Behavior<Command> onStopFeeds(StopFeeds message) {
    awaitingStop = message.replyTo;
    feeds.values().forEach(feed -> feed.tell(new FeedActor.Tell(new FeedInput.Shutdown())));
    return replyIfAllStopped();
  }

  private Behavior<Command> onFeedStopped(FeedStopped message) {
    feeds.remove(message.feed);
    Runnable stopped = stopping.remove(message.feed);
    if (stopped != null) {
      stopped.run();
    }
    return replyIfAllStopped();
  }

  private Behavior<Command> replyIfAllStopped() {
    if (feeds.isEmpty() && awaitingStop != null) {
      awaitingStop.tell(Done.getInstance());
    }
    return this;
  }
}
