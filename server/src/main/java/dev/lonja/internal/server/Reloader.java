package dev.lonja.internal.server;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.access.AccessConfig;
import dev.lonja.internal.access.Gate;
import dev.lonja.internal.access.TokenMark;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.settings.SettingsException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings a running server to a new configuration. All that can be refused is refused before
 * anything is changed. One thread at a time may use it, and never the loop.
 */
final class Reloader {
  private static final Logger LOG = LoggerFactory.getLogger("reload");
  private static final Duration REMINDER = Duration.ofSeconds(5);

  /**
   * Between the old feeds' end and the new ones' start: longer than one multicast line lags the
   * other, so that no trade is heard by both.
   */
  private static final Duration QUIET = Duration.ofSeconds(1);

  /** The parts of a server that a reload touches. */
  record Parts(
      DataDir dataDir, Aggregator aggregator, Recording recording, Gate gate, NameLookup names) {}

  private final ServerConfig first;
  private final Parts parts;
  private final Aggregator aggregator;

  /** By market, since when the feeds that were removed from it have heard nothing. */
  private final Map<String, Long> abandonedNs = new HashMap<>();

  /** By feed, since when it had to make up for when it was started. It may never have done so. */
  private final Map<String, Long> owedNs = new HashMap<>();

  private ServerConfig last;
  private AccessConfig access;

  Reloader(ServerConfig first, Parts parts) {
    this.first = first;
    this.parts = parts;
    aggregator = parts.aggregator;
    last = first;
    access = first.access();
    TokenMark.keep(access, parts.dataDir.path());
    keepCopy(first);
  }

  Changes reload(ServerConfig next) throws IOException, InterruptedException {
    Changes changes = Changes.between(first, last, next);
    AccessConfig nextAccess = accessOf(next);
    List<FeedConfig> starting = among(next, changes.added(), changes.renewed());
    for (FeedConfig feed : among(next, changes.added(), Set.of())) {
      parts.dataDir.stateOf(feed.name());
    }
    access = nextAccess;
    parts.gate.replace(access);
    TokenMark.keep(access, parts.dataDir.path());
    parts.recording.onAccess(access);
    if (first.cluster() == null) {
      changeFeeds(next, among(last, changes.removed(), changes.renewed()), starting);
    }
    for (FeedConfig feed : among(next, changes.rescheduled(), Set.of())) {
      aggregator.reschedule(feed.name(), feed.calendar());
    }
    last = next;
    keepCopy(next);
    if (!changes.withheld().isEmpty()) {
      LOG.warn(
          "these keys have changed, and keep their old values until {}: {}",
          first.cluster() == null ? "a restart" : "the nodes are restarted one by one",
          String.join(", ", changes.withheld()));
    }
    LOG.info("reloaded: {}", changes.describe());
    return changes;
  }

  /** The ports stay as they were opened, so it is those that the new rules must guard. */
  private AccessConfig accessOf(ServerConfig next) {
    AccessConfig wanted =
        access.tokens() == null
            ? next.access()
            : next.access().afterTokens(access.allowAnonymous());
    AccessConfig possible =
        (wanted.tls() == null) == (access.tls() == null)
            ? wanted
            : new AccessConfig(access.tls(), wanted.tokens(), wanted.allowAnonymous());
    for (Listener port : List.of(first.grpc(), first.http())) {
      if (!port.isLoopback() && !possible.allowsRemoteCallers()) {
        throw new SettingsException(
            "until a restart %s listens on %s, and nothing would check who calls: keep the tokens"
                .formatted(port.key(), port.host()));
      }
    }
    return possible;
  }

  private void changeFeeds(ServerConfig next, List<FeedConfig> ending, List<FeedConfig> starting)
      throws IOException, InterruptedException {
    retire(ending);
    long quietUntilNs = System.nanoTime() + (ending.isEmpty() ? 0 : QUIET.toNanos());
    Map<String, Long> unheardNs = await(aggregator.ask(core -> regroup(core, next, ending)));
    // A further request waits until the feeds that go have given up their instruments.
    await(aggregator.ask(Core::nowNs));
    Map<String, FeedConfig> successors = new HashMap<>();
    starting.forEach(feed -> successors.put(feed.name(), feed));
    for (FeedConfig feed : ending) {
      Long owed = owedNs.remove(feed.name());
      if (owed != null) {
        unheardNs.replace(feed.name(), Times.NEVER, owed);
      }
      FeedConfig successor = successors.get(feed.name());
      if (successor == null || !successor.market().equals(feed.market())) {
        long sinceNs = requireNonNull(unheardNs.remove(feed.name()));
        abandonedNs.merge(feed.market(), sinceNs, Math::min);
      }
      if (successor == null || linesOf(successor) != linesOf(feed)) {
        aggregator.forgetCounters(feed.name());
      }
    }
    if (starting.isEmpty()) {
      return;
    }
    TimeUnit.NANOSECONDS.sleep(quietUntilNs - System.nanoTime());
    Map<String, EarlierRun> known = parts.recording.recollect(starting);
    for (FeedConfig feed : starting) {
      long sinceNs =
          Math.min(
              unheardNs.getOrDefault(feed.name(), Times.NEVER),
              abandonedNs.getOrDefault(feed.market(), Times.NEVER));
      owedNs.put(feed.name(), sinceNs);
      aggregator.startFeed(
          feed,
          parts.dataDir.stateOf(feed.name()),
          parts.names,
          reaching(sinceNs, known.get(feed.market())));
    }
    starting.forEach(feed -> abandonedNs.remove(feed.market()));
  }

  /** On the loop. Gives, for each feed that has ended, since when it may have missed trades. */
  private Map<String, Long> regroup(Core core, ServerConfig next, List<FeedConfig> ended) {
    Map<String, Long> unheardNs = new HashMap<>();
    ended.forEach(feed -> unheardNs.put(feed.name(), core.engine().unheardSinceNs(feed.name())));
    parts.recording.onReload(next, core.nowNs());
    Cross.on(core.hub()).setZones(next.cross().zones());
    core.engine().regroup(next.engine().sources(), core.nowNs());
    for (FeedConfig feed : next.feeds()) {
      if (unheardNs.containsKey(feed.name())) {
        core.engine().renew(feed.name(), core.nowNs());
      }
    }
    return unheardNs;
  }

  /** What a new feed follows on from, so that it fetches what was missed since, or announces it. */
  private static @Nullable EarlierRun reaching(long sinceNs, @Nullable EarlierRun known) {
    if (known != null) {
      return new EarlierRun(Math.min(sinceNs, known.untilNs()), known.sinceNs(), known.facts());
    }
    return sinceNs == Times.NEVER ? null : new EarlierRun(sinceNs, Times.NEVER, Set.of());
  }

  private void retire(List<FeedConfig> feeds) throws IOException, InterruptedException {
    CompletableFuture<Boolean> stopped =
        CompletableFuture.allOf(
                feeds.stream()
                    .map(feed -> aggregator.retire(feed.name()))
                    .toArray(CompletableFuture<?>[]::new))
            .thenApply(none -> true);
    while (!await(
        stopped.copy().completeOnTimeout(false, REMINDER.toMillis(), TimeUnit.MILLISECONDS))) {
      LOG.warn("still waiting for feeds to log out and save their state");
    }
  }

  private <T> T await(CompletionStage<T> step) throws IOException, InterruptedException {
    CompletableFuture<T> result = step.toCompletableFuture();
    try {
      CompletableFuture.anyOf(result, aggregator.whenStopped().toCompletableFuture()).get();
    } catch (ExecutionException e) {
      throw new IllegalStateException("a reload failed half-way: " + e.getCause(), e);
    }
    if (!result.isDone()) {
      throw new IOException("the server has stopped");
    }
    return result.join();
  }

  private void keepCopy(ServerConfig config) {
    try {
      Trail.keep(config, parts.dataDir.path());
    } catch (IOException e) {
      LOG.warn("no copy of the configuration is kept for support bundles: {}", e.toString());
    }
  }

  private static int linesOf(FeedConfig feed) {
    return feed.connector().reach().lines().size();
  }

  private static List<FeedConfig> among(ServerConfig config, Set<String> some, Set<String> more) {
    return config.feeds().stream()
        .filter(feed -> some.contains(feed.name()) || more.contains(feed.name()))
        .toList();
  }
}
