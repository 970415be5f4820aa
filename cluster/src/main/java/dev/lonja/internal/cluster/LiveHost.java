package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.FeedWiring;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Alone;
import dev.lonja.internal.runtime.RuleCount;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The real world around a node: the event loop, this process's feeds and engine, and its disk. */
final class LiveHost implements Host {
  private static final Logger LOG = LoggerFactory.getLogger("cluster");

  final long incarnation = new SecureRandom().nextLong() | 1;

  /** Null between one membership and the next. */
  volatile @Nullable Membership membership;

  private final ClusterConfig config;
  private final Loop loop;
  private final Aggregator aggregator;
  private final NameLookup names;
  private final StateFiles files;
  private final long originNs = Times.of(Instant.now()) - System.nanoTime();
  private final List<Consumer<Boolean>> watchers = new ArrayList<>();
  private boolean serving;
  private int subscribers;

  LiveHost(
      ClusterConfig config,
      Loop loop,
      Aggregator aggregator,
      NameLookup names,
      Map<String, StateStore> files) {
    this.config = config;
    this.loop = loop;
    this.aggregator = aggregator;
    this.names = names;
    this.files = new StateFiles(files, LOG);
  }

  synchronized void watchServing(Consumer<Boolean> watcher) {
    watchers.add(watcher);
    watcher.accept(serving);
  }

  @Override
  public long monotonicNs() {
    return originNs + System.nanoTime();
  }

  @Override
  public long nowNs() {
    return loop.nowNs();
  }

  @Override
  public void later(Runnable action) {
    try {
      loop.thread().execute(action);
    } catch (RejectedExecutionException e) {
      LOG.debug("the server has stopped");
    }
  }

  @Override
  public void send(String address, Wire.Envelope.Builder envelope) {
    envelope
        .setVersion(Message.VERSION)
        .setOldestReader(Message.OLDEST_READER)
        .setFrom(config.self())
        .setIncarnation(incarnation);
    withMembership(present -> present.send(address, new Message(envelope.build())));
  }

  @Override
  public void deliver(Batch batch) {
    aggregator.deliver(batch);
  }

  @Override
  public void startFeed(
      FeedConfig feed,
      StateStore state,
      @Nullable EarlierRun earlier,
      FeedWiring.Consumer consumer) {
    aggregator.startFeed(feed, state, names, earlier, consumer);
  }

  @Override
  public void stopFeed(String feed, Runnable stopped) {
    aggregator.stopFeed(feed, stopped);
  }

  @Override
  public void operate(String feed, FeedCommand command, Consumer<Boolean> understood) {
    aggregator
        .operate(feed, command)
        .whenComplete((done, failure) -> later(() -> understood.accept(Boolean.TRUE.equals(done))));
  }

  @Override
  public void pin(String feed, boolean pinned) {
    new Alone(aggregator).pin(feed, pinned);
  }

  @Override
  public void store(String feed, Map<String, String> state, Consumer<Boolean> written) {
    loop.blocking()
        .execute(
            () -> {
              boolean saved = files.save(feed, state);
              later(() -> written.accept(saved));
            });
  }

  @Override
  public synchronized void serve(@Nullable Refusal unless) {
    serving = unless == null;
    watchers.forEach(watcher -> watcher.accept(serving));
    aggregator.tell(core -> core.hub().suspend(unless, core.nowNs()));
  }

  /** The count is that of a moment ago. */
  @Override
  public int subscribers() {
    aggregator.tell(core -> subscribers = core.hub().subscribers().size());
    return subscribers;
  }

  @Override
  public List<RuleCount> rules(String feed) {
    return RuleCount.of(aggregator.counters(feed).rules());
  }

  @Override
  public void join(String address) {
    withMembership(present -> present.join(address));
  }

  @Override
  public void startOver() {
    withMembership(Membership::abandon);
  }

  private void withMembership(Consumer<Membership> action) {
    Membership present = membership;
    if (present != null) {
      action.accept(present);
    }
  }
}
