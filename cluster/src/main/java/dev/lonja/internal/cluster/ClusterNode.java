package dev.lonja.internal.cluster;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Member;
import dev.lonja.internal.runtime.Placement;
import dev.lonja.internal.runtime.RuleCount;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This process as a node of a cluster. It decides which feeds run here. Safe on any thread. */
public final class ClusterNode implements Placement, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("cluster");
  private static final Duration HAND_OVER = Duration.ofSeconds(10);
  private static final Duration FAREWELL = Duration.ofSeconds(3);
  private static final Duration RETRY = Duration.ofSeconds(1);

  private final ClusterConfig config;
  private final Loop loop;
  private final LiveHost host;
  private final Map<FeedConfig, StateStore> files;
  private final Membership.Listener listener = new ToLoop();
  private volatile @Nullable Node node;
  private @Nullable Future<?> timer;
  private boolean closed;

  /**
   * Opens the node's port. No feed runs, and nothing is served, until {@link #start}.
   *
   * @param files where this node keeps each feed's state
   */
  public ClusterNode(
      ClusterConfig config,
      Loop loop,
      Aggregator aggregator,
      NameLookup names,
      Map<FeedConfig, StateStore> files)
      throws IOException {
    this.config = config;
    this.loop = loop;
    this.files = files;
    Map<String, StateStore> byName = new HashMap<>();
    files.forEach((feed, file) -> byName.put(feed.name(), file));
    host = new LiveHost(config, loop, aggregator, names, byName);
    beginMembership();
    LOG.info(
        "listening for other nodes on {}{}",
        config.bind(),
        config.votes() ? "" : "; " + config.self() + " is not in cluster.nodes, so it has no vote");
  }

  /** Starts the multicast feeds, and looks for the other nodes. */
  public synchronized void start(Function<FeedConfig, @Nullable EarlierRun> earlier) {
    List<Node.Start> feeds = new ArrayList<>();
    files.forEach((feed, file) -> feeds.add(new Node.Start(feed, file, earlier.apply(feed))));
    Node started =
        CompletableFuture.supplyAsync(
                () -> new Node(config, host, host.incarnation, feeds), loop.thread())
            .join();
    node = started;
    timer =
        loop.thread()
            .scheduleWithFixedDelay(() -> onTimer(started), 0, Node.TIMER_NS, TimeUnit.NANOSECONDS);
  }

  @Override
  public CompletionStage<Boolean> operate(String feed, FeedCommand command) {
    return onLoop((present, understood) -> present.operate(feed, command, understood));
  }

  @Override
  public CompletionStage<?> pin(String feed, boolean pinned) {
    return onLoop(
        (present, done) -> {
          present.pin(feed, pinned);
          done.complete(true);
        });
  }

  @Override
  public List<Member> members() {
    Node present = node;
    return present == null ? List.of() : present.members();
  }

  @Override
  public List<RuleCount> rulesElsewhere(String feed) {
    Node present = node;
    return present == null ? List.of() : present.rulesElsewhere(feed);
  }

  @Override
  public @Nullable Refusal refusal() {
    Node present = node;
    return present == null ? starting() : present.refusal();
  }

  @Override
  public void watchServing(Consumer<Boolean> watcher) {
    host.watchServing(watcher);
  }

  /** Sends subscribers elsewhere, hands the FIX feeds over, and leaves the cluster. */
  @Override
  public synchronized void close() {
    closed = true;
    Membership last = host.membership;
    CompletableFuture<Boolean> inTouch =
        onLoop(
            (present, result) -> {
              present.beginToLeave();
              result.complete(present.isInTouch());
            });
    if (last != null && Boolean.TRUE.equals(await(inTouch, FAREWELL))) {
      last.leave();
      await(last.whenEnded(), HAND_OVER);
    }
    await(onLoop((present, done) -> present.onDismissed(() -> done.complete(true))), FAREWELL);
    if (last != null) {
      last.abandon();
      await(last.whenEnded(), FAREWELL);
    }
    if (timer != null) {
      timer.cancel(false);
    }
  }

  /** A periodic task that throws is never run again, and a node without its timer is dead. */
  private static void onTimer(Node node) {
    try {
      node.onTimer();
    } catch (RuntimeException e) {
      LOG.error("a fault in the cluster's timer", e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback deals with its own failures.
  private void beginMembership() throws IOException {
    Membership next;
    try {
      tryPort();
      next = new Membership(config, listener);
    } catch (IOException | RuntimeException e) {
      throw new IOException(
          "cannot listen on %s (%s): stop what is using it, or change lonja.cluster"
              .formatted(config.bind(), e.getMessage()),
          e);
    }
    host.membership = next;
    next.whenEnded().thenRunAsync(this::onMembershipEnded, loop.blocking());
  }

  /** Pekko would report a port that is taken with a page of stack traces. */
  private void tryPort() throws IOException {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(config.bind().host(), config.bind().port()));
    }
  }

  private synchronized void onMembershipEnded() {
    host.membership = null;
    listener.onView(Map.of());
    try {
      if (!closed) {
        beginMembership();
      }
    } catch (IOException e) {
      LOG.warn("{}", e.getMessage());
      CompletableFuture.delayedExecutor(RETRY.toMillis(), TimeUnit.MILLISECONDS, loop.blocking())
          .execute(this::onMembershipEnded);
    }
  }

  private CompletableFuture<Boolean> onLoop(BiConsumer<Node, CompletableFuture<Boolean>> action) {
    CompletableFuture<Boolean> result = new CompletableFuture<>();
    Node present = node;
    if (present == null) {
      return CompletableFuture.failedFuture(starting());
    }
    host.later(
        () -> {
          try {
            action.accept(present, result);
          } catch (RuntimeException e) {
            result.completeExceptionally(e);
          }
        });
    return result;
  }

  private static Refusal starting() {
    return new Refusal(Refusal.Kind.UNAVAILABLE, "this node is starting: try another");
  }

  /** The result of a step of the shutdown, which goes on whether or not that step ends well. */
  private static @Nullable Object await(CompletableFuture<?> step, Duration limit) {
    return step.<Optional<?>>handle((result, failure) -> Optional.ofNullable(result))
        .completeOnTimeout(Optional.empty(), limit.toMillis(), TimeUnit.MILLISECONDS)
        .join()
        .orElse(null);
  }

  /** Brings what Pekko says to the node's own thread. */
  private final class ToLoop implements Membership.Listener {
    @Override
    public void onMessage(Message message) {
      tell(present -> present.onMessage(message));
    }

    @Override
    public void onView(Map<String, Member.State> members) {
      tell(present -> present.onView(members));
    }

    @Override
    public void onElected() {
      tell(Node::onElected);
    }

    @Override
    public void onDismissed(Runnable done) {
      tell(present -> present.onDismissed(done));
    }

    private void tell(Consumer<Node> action) {
      Node present = node;
      if (present != null) {
        host.later(() -> action.accept(present));
      }
    }
  }
}
