package dev.lonja.internal.ingest;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.Feed;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.PostStop;
import org.apache.pekko.actor.typed.SupervisorStrategy;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;

/**
 * The actor that owns one feed and its sockets. It must run on the {@link Loop}. If the connector
 * throws, its books go stale and a new connector is started after a growing pause.
 */
public final class FeedActor extends AbstractBehavior<FeedActor.Command> {
  /** What the actor can be told. */
  public sealed interface Command {}

  /** An operator's command. The reply is whether it has a meaning for this feed. */
  public record Operate(FeedCommand command, ActorRef<Boolean> replyTo) implements Command {}

  /** Word from above. After a shutdown it takes leave of the venue, saves, and stops. */
  public record Tell(FeedInput input) implements Command {}

  /** The host tells the inputs of an earlier life from those of this one. */
  private record Input(SocketHost host, FeedInput input) implements Command {}

  private static final SupervisorStrategy RESTART =
      SupervisorStrategy.restartWithBackoff(Duration.ofMillis(200), Duration.ofSeconds(30), 0)
          .withLoggingEnabled(false);

  /** Smaller moves of the clock are added up until they reach this. */
  private static final long CLOCK_STEP_NS = 100 * Times.MILLISECOND;

  private final FeedWiring wiring;
  private final SocketHost host;
  private final Feed feed;

  /** With the latest calendar. It outlives a restart. */
  private final AtomicReference<FeedConfig> current;

  private boolean ending;
  private long clockOffsetNs;

  private FeedActor(
      ActorContext<Command> context, FeedWiring wiring, AtomicReference<FeedConfig> current) {
    super(context);
    this.current = current;
    this.wiring = wiring;
    clockOffsetNs = wiring.loop().clockOffsetNs();
    ActorRef<Command> self = context.getSelf();
    host = new SocketHost(wiring, (from, input) -> self.tell(new Input(from, input)));
    Map<String, String> stored = wiring.state().current();
    wiring.tap().onLife(wiring.config().name(), stored, wiring.loop().nowNs());
    try {
      feed = new Feed(requireNonNull(current.get()), host, wiring.counters(), stored);
    } catch (RuntimeException e) {
      throw crashed(e);
    }
    EarlierRun earlier = wiring.earlier().getAndSet(null);
    if (earlier != null) {
      accept(new FeedInput.Recall(earlier));
    }
    accept(new FeedInput.Start());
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
        .onMessage(Input.class, this::onInput)
        .onMessage(Operate.class, this::onOperate)
        .onMessage(Tell.class, this::onTell)
        .onSignal(PostStop.class, signal -> onStopped())
        .build();
  }

  private Behavior<Command> onInput(Input message) {
    if (message.host == host) {
      try {
        accept(message.input);
      } catch (RuntimeException e) {
        if (!ending) {
          throw e;
        }
        // Its next life would not know that it was told to stop, and would log on again.
        return Behaviors.stopped();
      }
      if (message.input instanceof FeedInput.Received) {
        host.onConsumed();
      }
    }
    return feed.isFinished() ? Behaviors.stopped() : this;
  }

  private Behavior<Command> onTell(Tell message) {
    if (message.input instanceof FeedInput.Reschedule next) {
      current.set(wiring.config().with(next.calendar()));
    }
    ending |=
        message.input instanceof FeedInput.Shutdown || message.input instanceof FeedInput.Retire;
    return onInput(new Input(host, message.input));
  }

  private Behavior<Command> onOperate(Operate message) {
    message.replyTo.tell(!ending && accept(new FeedInput.Command(message.command)));
    return this;
  }

  private Behavior<Command> onStopped() {
    host.closeAll();
    return this;
  }

  private boolean accept(FeedInput input) {
    long nowNs = wiring.loop().nowNs();
    long stepNs = wiring.loop().clockOffsetNs() - clockOffsetNs;
    if (Math.abs(stepNs) >= CLOCK_STEP_NS) {
      // The step is an input like any other, so that a rerun of the journal meets it too.
      clockOffsetNs += stepNs;
      accept(new FeedInput.ClockStep(stepNs), nowNs);
    }
    return accept(input, nowNs);
  }

  private boolean accept(FeedInput input, long nowNs) {
    wiring.tap().onInput(wiring.config().name(), input, nowNs);
    try {
      return feed.accept(input, nowNs);
    } catch (RuntimeException e) {
      throw crashed(e);
    }
  }

  /** Whatever the failed input had published is dropped with it, so no half of it is ever seen. */
  private RuntimeException crashed(RuntimeException fault) {
    host.closeAll();
    wiring.counters().named("restarts").increment();
    FeedConfig config = wiring.config();
    StackTraceElement[] trace = fault.getStackTrace();
    String text = Text.printable(config.mask(fault + (trace.length > 0 ? " at " + trace[0] : "")));
    long nowNs = wiring.loop().nowNs();
    wiring.tap().onCrash(config.name(), text, nowNs);
    host.deliver(Batch.ofCrash(config, text, nowNs));
    return fault;
  }
}
