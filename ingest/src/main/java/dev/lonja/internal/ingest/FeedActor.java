package dev.lonja.internal.ingest;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedInput;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.jspecify.annotations.Nullable;

/**
 * The actor that starts, commands and stops one feed. If the connector throws, its books go stale
 * and a new connector is started after a growing pause. Reads do not pass through the mailbox, so
 * the actor must run on the thread of the sockets.
 */
public final class FeedActor extends AbstractBehavior<FeedActor.Command> {
  /** What the actor can be told. */
  public sealed interface Command {}

  /** An operator's command. The reply is whether it has a meaning for this feed. */
  public record Operate(FeedCommand command, ActorRef<Boolean> replyTo) implements Command {}

  /** Word from above. After a shutdown it takes leave of the venue, saves, and stops. */
  public record Tell(FeedInput input) implements Command {}

  private record Run(Runnable action) implements Command {}

  private record Ended(@Nullable Throwable fault) implements Command {}

  private static final SupervisorStrategy RESTART =
      SupervisorStrategy.restartWithBackoff(Duration.ofMillis(200), Duration.ofSeconds(30), 0)
          .withLoggingEnabled(false);

  private final FeedWiring wiring;
  private final FeedLife life;

  /** With the latest calendar. It outlives a restart. */
  private final AtomicReference<FeedConfig> current;

  private boolean ending;

  private FeedActor(
      ActorContext<Command> context, FeedWiring wiring, AtomicReference<FeedConfig> current) {
    super(context);
    this.current = current;
    this.wiring = wiring;
    ActorRef<Command> self = context.getSelf();
    life =
        new FeedLife(
            wiring, action -> self.tell(new Run(action)), fault -> self.tell(new Ended(fault)));
    life.start(requireNonNull(current.get()));
  }

  public static Behavior<Command> create(FeedWiring wiring) {
    AtomicReference<FeedConfig> current = new AtomicReference<>(wiring.config());
    return Behaviors.supervise(
            Behaviors.<Command>setup(context -> new FeedActor(context, wiring, current)))
        .onFailure(RESTART);
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Operate.class, this::onOperate)
        .onMessage(Tell.class, this::onTell)
        .onMessage(Run.class, this::onRun)
        .onMessage(Ended.class, this::onEnded)
        .onSignal(PostStop.class, signal -> onStopped())
        .build();
  }

  private Behavior<Command> onOperate(Operate message) {
    message.replyTo.tell(!ending && life.accept(new FeedInput.Command(message.command)));
    return this;
  }

  private Behavior<Command> onTell(Tell message) {
    if (message.input instanceof FeedInput.Reschedule next) {
      current.set(wiring.config().with(next.calendar()));
    }
    ending |=
        message.input instanceof FeedInput.Shutdown || message.input instanceof FeedInput.Retire;
    life.accept(message.input);
    return this;
  }

  private Behavior<Command> onRun(Run message) {
    message.action.run();
    return this;
  }

  private Behavior<Command> onEnded(Ended message) {
    if (message.fault instanceof Error error && !ending) {
      throw error;
    }
    if (message.fault instanceof RuntimeException exception && !ending) {
      throw exception;
    }
    // After a fault too: the next life would not know that it was told to stop, and would log on.
    return Behaviors.stopped();
  }

  private Behavior<Command> onStopped() {
    life.close();
    return this;
  }
}
