package dev.lonja.internal.runtime;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.SubscriberLoop;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.feed.TradingCalendar;
import dev.lonja.internal.ingest.FeedWiring;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.Platform;
import dev.lonja.internal.ingest.StateStore;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.pekko.Done;
import org.apache.pekko.actor.BootstrapSetup;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.javadsl.AskPattern;
import org.jspecify.annotations.Nullable;
import scala.concurrent.ExecutionContext;

/** The running feeds, engine and hub, as the rest of the server sees them. Safe on any thread. */
public final class Aggregator implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(35);
  private static final Duration FAREWELL = Duration.ofSeconds(3);
  private static final ClassLoader MODULES = new ActorsOnly();
  private static final Config PEKKO =
      ConfigFactory.parseResources(Aggregator.class, "pekko.conf")
          .withFallback(ConfigFactory.defaultReference(MODULES));

  private final Platform loop;
  private final Hub hub;
  private final Tap tap;
  private final ActorSystem<Supervisor.Command> system;
  private final Consolidator consolidator;
  private final Map<String, Counters> counters = new ConcurrentHashMap<>();

  /** Calendars that were changed since the start, for feeds that a cluster may yet move here. */
  private final Map<String, TradingCalendar> calendars = new HashMap<>();

  private volatile Placement placement = new Alone(this);

  /** Starts the actors, with no feed yet. From now on, only the core thread may touch the hub. */
  public Aggregator(Platform loop, EngineConfig config, Hub hub) {
    this(loop, config, hub, Tap.NONE);
  }

  public Aggregator(Platform loop, EngineConfig config, Hub hub, Tap tap) {
    this.tap = tap;
    this.loop = loop;
    this.hub = hub;
    hub.addListenerExceptBooks(new FeedLog());
    long startNs = CompletableFuture.supplyAsync(loop::nowNs, loop.thread()).join();
    Engine engine = new Engine(config, hub, tap, startNs);

    system =
        ActorSystem.create(
            Supervisor.create(),
            "lonja",
            BootstrapSetup.create(loop.actorSettings().withFallback(PEKKO))
                .withClassloader(MODULES)
                .withDefaultExecutionContext(ExecutionContext.fromExecutor(loop.thread())));
    consolidator =
        new Consolidator(loop, engine, hub, fault -> system.tell(new Supervisor.Fault(fault)));
    hub.wakeWith(consolidator::wake);
    consolidator.wake();
  }

  /** Starts a feed that the engine's configuration names. */
  public void startFeed(FeedConfig feed, StateStore state, NameLookup names) {
    startFeed(feed, state, names, null);
  }

  /** Starts a feed that follows on from an earlier run, if one is given. */
  public void startFeed(
      FeedConfig feed, StateStore state, NameLookup names, @Nullable EarlierRun earlier) {
    startFeed(feed, state, names, earlier, this::deliver);
  }

  /** Starts a feed whose batches go to the consumer, and not straight to the engine. */
  public synchronized void startFeed(
      FeedConfig feed,
      StateStore state,
      NameLookup names,
      @Nullable EarlierRun earlier,
      FeedWiring.Consumer consumer) {
    system.tell(
        new Supervisor.StartFeed(
            new FeedWiring(
                feed.with(calendars.getOrDefault(feed.name(), feed.calendar())),
                loop,
                names,
                state,
                counters(feed.name()),
                consumer,
                tap,
                new AtomicReference<>(earlier))));
  }

  /** Has a feed take leave of its venue, and runs the action on the loop once it has stopped. */
  public void stopFeed(String feed, Runnable stopped) {
    system.tell(new Supervisor.StopFeed(feed, new FeedInput.Shutdown(), stopped));
  }

  /** The same for a feed that the configuration has changed or dropped. */
  public synchronized CompletableFuture<Boolean> retire(String feed) {
    calendars.remove(feed);
    CompletableFuture<Boolean> stopped = new CompletableFuture<>();
    system.tell(
        new Supervisor.StopFeed(feed, new FeedInput.Retire(), () -> stopped.complete(true)));
    return stopped;
  }

  /** Gives a feed another calendar: now if it runs here, and whenever it is started here. */
  public synchronized void reschedule(String feed, TradingCalendar calendar) {
    calendars.put(feed, calendar);
    system.tell(new Supervisor.Reschedule(feed, calendar));
  }

  public void forgetCounters(String feed) {
    counters.remove(feed);
  }

  /**
   * Hands a batch to the engine, which has taken it when this returns. For the core thread only.
   */
  public void deliver(Batch batch) {
    consolidator.deliver(batch);
  }

  public Placement placement() {
    return placement;
  }

  /** Puts a cluster in charge of where the feeds run. Call it before anything is served. */
  public void place(Placement cluster) {
    placement = cluster;
  }

  public Counters counters(String feed) {
    return counters.computeIfAbsent(feed, unused -> new Counters());
  }

  /** What this process's connector and engine have counted for a feed. For the loop only. */
  public List<RuleCount> rules(String feed, Core core) {
    return RuleCount.of(counters(feed).rules(), core.engine().rules(feed));
  }

  /** A loop for the streams of another thread. If the loop fails, the server stops. */
  public SubscriberLoop runSubscribersOn(EventLoop thread) {
    SubscriberLoop subscribers = hub.newLoop();
    SubscriberThread.start(
        subscribers,
        thread,
        loop::nowNsOnAnyThread,
        fault ->
            tell(
                core -> {
                  throw fault;
                }));
    return subscribers;
  }

  /** Runs a request on the loop, in order with the others. It must not throw. */
  public void tell(Consumer<Core> request) {
    consolidator.request(request);
  }

  /** Runs a request on the loop, and completes there with its result or its exception. */
  public <T> CompletionStage<T> ask(Function<Core, T> request) {
    CompletableFuture<T> result = new CompletableFuture<>();
    tell(
        core -> {
          try {
            result.complete(request.apply(core));
          } catch (RuntimeException e) {
            result.completeExceptionally(e);
          }
        });
    return result;
  }

  /** Passes a command to a feed that runs here, and says whether it had a meaning there. */
  public CompletionStage<Boolean> operate(String feed, FeedCommand command) {
    return AskPattern.ask(
        system,
        replyTo -> new Supervisor.Operate(feed, command, replyTo),
        PATIENCE,
        system.scheduler());
  }

  /** Completes when the actors have stopped, by {@link #close} or through a fault. */
  public CompletionStage<Done> whenStopped() {
    return system.getWhenTerminated();
  }

  /** Takes leave of the venues, then ends every stream with a reason to try again. */
  @Override
  public void close() {
    if (!whenStopped().toCompletableFuture().isDone()) {
      await(AskPattern.ask(system, Supervisor.StopFeeds::new, FAREWELL, system.scheduler()));
      await(ask(Core::nowNs));
      system.terminate();
      await(whenStopped());
    }
    Refusal stopping =
        new Refusal(
            Refusal.Kind.UNAVAILABLE, "the server is stopping: subscribe again, here or elsewhere");
    await(
        CompletableFuture.runAsync(
            () -> {
              consolidator.stop();
              hub.close(stopping, loop.nowNs());
            },
            loop.thread()));
  }

  /** Waits for a step of the shutdown, which goes on whether or not that step ends well. */
  private static void await(CompletionStage<?> step) {
    step.handle((result, failure) -> true)
        .toCompletableFuture()
        .completeOnTimeout(false, FAREWELL.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }
}
