package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.FeedWiring;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.runtime.RuleCount;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The world around a {@link Node}. Each callback comes later, on the node's own thread. */
interface Host {
  /** The monotonic clock, in nanoseconds. It is always positive. */
  long monotonicNs();

  /** The time of day, for events. */
  long nowNs();

  /** Runs an action after whatever is already waiting. Safe on any thread. */
  void later(Runnable action);

  /** Sends a message, which may be lost. Those that arrive do so in order. */
  void send(String address, Wire.Envelope.Builder envelope);

  /** Hands a batch to this node's engine, which has taken it when this returns. */
  void deliver(Batch batch);

  void startFeed(
      FeedConfig feed,
      StateStore state,
      @Nullable EarlierRun earlier,
      FeedWiring.Consumer consumer);

  void stopFeed(String feed, Runnable stopped);

  /** Passes a command to a feed that runs here, and tells whether it had a meaning there. */
  void operate(String feed, FeedCommand command, Consumer<Boolean> understood);

  void pin(String feed, boolean pinned);

  /** Writes a feed's state to this node's disk, and tells whether it is there. */
  void store(String feed, Map<String, String> state, Consumer<Boolean> written);

  /** Tells subscribers and load balancers why this node cannot serve, or that it can again. */
  void serve(@Nullable Refusal unless);

  int subscribers();

  /** What the feed's connector has counted on this node. */
  List<RuleCount> rules(String feed);

  /** Asks Pekko to join the cluster of a node; given this node's own address, to found one. */
  void join(String address);

  /** Gives up this membership, and starts again as a newcomer. */
  void startOver();

  /** The time of day at which the monotonic clock read this. */
  default long timeOf(long monotonicNs) {
    return nowNs() - (monotonicNs() - monotonicNs);
  }
}
