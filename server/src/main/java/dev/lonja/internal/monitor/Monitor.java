package dev.lonja.internal.monitor;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Member;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the loop how things stand twice a second, for the metrics, the probes and every console at
 * once. Only the thread given to {@link #start} may use it.
 */
public final class Monitor {
  /** What the ids of the console's own subscribers begin with. */
  public static final String CONSOLE_PREFIX = "console-";

  private static final Logger LOG = LoggerFactory.getLogger("monitor");
  private static final long PERIOD_MS = 500;
  private static final long STALLED_NS = 5 * Times.SECOND;

  private final EventLog log;
  private final Observer observer;
  private final List<Consumer<Sample>> listeners = new ArrayList<>();
  private @Nullable Sample latest;
  private long answeredNs = System.nanoTime();
  private boolean asking;
  private volatile boolean stopping;
  private volatile boolean serving = true;
  private volatile Supplier<List<Member>> cluster = List::of;

  /**
   * Begins to listen to a hub that the loop has yet to be given.
   *
   * @param arrival when the read that the loop is handling may have reached its socket
   */
  public Monitor(Hub hub, LongSupplier loopClock, LongSupplier arrival) {
    log = hub.log();
    observer = new Observer(loopClock, arrival);
    hub.addListenerExceptBooks(observer);
    hub.watchBooks(observer);
  }

  /** Has each sample handed to a listener. Call it before {@link #start}. */
  public void addListener(Consumer<Sample> listener) {
    listeners.add(listener);
  }

  /** Samples until the thread stops. */
  @SuppressWarnings("FutureReturnValueIgnored") // The task ends with its thread.
  public void start(Aggregator aggregator, ScheduledExecutorService thread) {
    cluster = () -> aggregator.placement().members();
    thread.scheduleWithFixedDelay(
        () -> ask(aggregator, thread), 0, PERIOD_MS, TimeUnit.MILLISECONDS);
  }

  /** Any thread may read its rings and its store. */
  public EventLog log() {
    return log;
  }

  /** Rises after an instrument has been defined, has ended or has had its first book. */
  public long listingVersion() {
    return observer.listingVersion.get();
  }

  /** None without a cluster. */
  public List<Member> members() {
    return cluster.get();
  }

  /** False on a node of a cluster that cannot vouch for its data. */
  public boolean isServing() {
    return serving;
  }

  /** Tells load balancers to look elsewhere. Safe on any thread. */
  public void stopAdvertising() {
    stopping = true;
  }

  /** How long ago the latest sample came. */
  public long silentNs() {
    return System.nanoTime() - answeredNs;
  }

  /** Why the server should be restarted, if it should. */
  public Optional<String> whyUnhealthy() {
    long silentNs = silentNs();
    return silentNs < STALLED_NS
        ? Optional.empty()
        : Optional.of("the event loop has not answered for " + silentNs / Times.SECOND + " s");
  }

  /** Why new subscribers should go elsewhere, if they should. */
  public Optional<String> whyUnready() {
    if (stopping || latest == null) {
      return Optional.of(stopping ? "the server is stopping" : "the server is starting");
    }
    if (!isServing()) {
      return Optional.of("this node of the cluster cannot serve current data");
    }
    Set<FeedStatus.State> states = EnumSet.noneOf(FeedStatus.State.class);
    latest.feeds().forEach(feed -> states.add(feed.status().state()));
    boolean allShut =
        states.contains(FeedStatus.State.CLOSED)
            && EnumSet.of(FeedStatus.State.CLOSED, FeedStatus.State.DISABLED).containsAll(states);
    return states.contains(FeedStatus.State.LIVE) || allShut
        ? whyUnhealthy()
        : Optional.of("no feed is live");
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
  private void ask(Aggregator aggregator, Executor thread) {
    if (!asking) {
      asking = true;
      aggregator
          .ask(
              core -> {
                serving = aggregator.placement().refusal() == null;
                return observer.sample(core, members(), aggregator);
              })
          .whenCompleteAsync(this::onAnswer, thread);
    }
  }

  private void onAnswer(@Nullable Sample sample, @Nullable Throwable failure) {
    asking = false;
    if (sample == null) {
      LOG.error("a sample failed through a fault in Lonja", failure);
      return;
    }
    latest = sample;
    answeredNs = System.nanoTime();
    try {
      listeners.forEach(listener -> listener.accept(sample));
    } catch (RuntimeException e) {
      LOG.error("a sample went unused through a fault in Lonja", e);
    }
  }
}
