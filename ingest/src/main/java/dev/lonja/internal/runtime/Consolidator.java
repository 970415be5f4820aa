package dev.lonja.internal.runtime;

import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.ingest.Alarm;
import dev.lonja.internal.ingest.Platform;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;

/**
 * The actor that owns the engine and the hub. It sends to subscribers once its mailbox has been
 * worked through, so frames grow with the load and nothing waits when there is none.
 */
final class Consolidator extends AbstractBehavior<Consolidator.Command> {
  sealed interface Command {}

  record Deliver(Batch batch, Runnable consumed) implements Command {}

  /** A request. It waits while books are being told of a failure, so it never sees one as live. */
  record Run(Consumer<Core> request) implements Command {}

  private enum Signal implements Command {
    WORK,
    WAKE
  }

  private static final int MAX_WAITING = 10_000;

  /** How long requests may run before feeds and streams get a turn, however many are waiting. */
  private static final long REQUESTS_SLICE_NS = Times.MILLISECOND;

  private final Platform loop;
  private final Engine engine;
  private final Hub hub;
  private final Alarm alarm;
  private final Alarm nextSlice;
  private final Queue<Run> waiting = new ArrayDeque<>();
  private long requestsSpentNs;
  private boolean workAsked;
  private long wakeNs = Times.NEVER;

  private Consolidator(ActorContext<Command> context, Platform loop, Engine engine, Hub hub) {
    super(context);
    this.loop = loop;
    this.engine = engine;
    this.hub = hub;
    ActorRef<Command> self = context.getSelf();
    alarm = new Alarm(loop, () -> self.tell(Signal.WAKE));
    nextSlice = new Alarm(loop, () -> self.tell(Signal.WORK));
    hub.wakeWith(() -> self.tell(Signal.WORK));
    self.tell(Signal.WAKE);
  }

  static Behavior<Command> create(Platform loop, Engine engine, Hub hub) {
    return Behaviors.setup(context -> new Consolidator(context, loop, engine, hub));
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Deliver.class, this::onDeliver)
        .onMessage(Signal.class, signal -> signal == Signal.WORK ? onWork() : onWake())
        .onMessage(Run.class, this::onRun)
        .build();
  }

  private Behavior<Command> onDeliver(Deliver message) {
    engine.accept(message.batch);
    message.consumed.run();
    return askForWork();
  }

  private Behavior<Command> onRun(Run message) {
    waiting.add(message);
    if (waiting.size() > MAX_WAITING) {
      engine.settle(loop.nowNs());
      requestsSpentNs = 0;
    }
    runWaiting();
    return askForWork();
  }

  private Behavior<Command> onWake() {
    wakeNs = Times.NEVER;
    engine.onTime(loop.nowNs());
    return askForWork();
  }

  private Behavior<Command> onWork() {
    long nowNs = loop.nowNs();
    if (engine.hasWork()) {
      engine.work(nowNs);
    }
    requestsSpentNs = 0;
    runWaiting();
    hub.flush(nowNs);
    workAsked = engine.hasWork() || hub.hasWork() || !waiting.isEmpty();
    if (workAsked) {
      // An alarm rings only after the sockets have had their turn; a plain message would not wait.
      nextSlice.set(nowNs);
    }
    long nextNs = Math.min(engine.nextWakeNs(), hub.nextWakeNs());
    if (nextNs < wakeNs) {
      wakeNs = nextNs;
      alarm.set(nextNs);
    }
    return this;
  }

  private void runWaiting() {
    while (!waiting.isEmpty() && !engine.hasWork() && requestsSpentNs < REQUESTS_SLICE_NS) {
      long startNs = loop.nowNs();
      waiting.remove().request.accept(new Core(engine, hub, startNs));
      requestsSpentNs += loop.nowNs() - startNs;
    }
  }

  private Behavior<Command> askForWork() {
    if (!workAsked) {
      workAsked = true;
      getContext().getSelf().tell(Signal.WORK);
    }
    return this;
  }
}
