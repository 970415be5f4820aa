package dev.lonja.internal.server;

import dev.lonja.internal.access.AccessConfig;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.history.History;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.JournalHealth;
import dev.lonja.internal.journal.PublishedTradeIndex;
import dev.lonja.internal.journal.Recorder;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Tap;
import dev.lonja.internal.settings.Secret;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running server's journal, if it keeps one, and what earlier runs left in that. */
final class Recording implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("journal");
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Loop loop;
  private final Journal journal;
  private final @Nullable Recorder recorder;
  private final Map<String, EarlierRun> earlier = new HashMap<>();

  /**
   * By feed, every secret that it has had: the writer may still be at inputs of before a reload.
   */
  private final Map<String, List<Secret>> secrets = new ConcurrentHashMap<>();

  /** The server's own segments and its archives. */
  static Journal journalOf(ServerConfig config) {
    Stream<Path> own = Stream.of(config.dataDir().resolve(Journal.FOLDER));
    return new Journal(Stream.concat(own, config.journal().archives().stream()).toList());
  }

  /** Call it before anything is published on the hub. */
  Recording(ServerConfig config, Journal journal, Loop loop, Hub hub, long nowNs) {
    this.loop = loop;
    this.journal = journal;
    if (!config.journal().enabled()) {
      recorder = null;
      return;
    }
    config.journal().archives().stream()
        .filter(archive -> !Files.isDirectory(archive))
        .forEach(archive -> LOG.warn("the archive {} is not a folder, so far", archive));
    keepSecrets(config);
    earlier.putAll(PublishedTradeIndex.of(journal, zonesOf(config.feeds()), nowNs));
    Recorder.Plan plan =
        new Recorder.Plan(
            config.dataDir().resolve(Journal.FOLDER),
            config.journal(),
            hub.epoch(),
            feed -> secrets.getOrDefault(feed, List.of()),
            config.access().checksCallers());
    recorder = new Recorder(plan, journal, hub.log(), config.setup(), nowNs);
    recorder.compactInBackground();
  }

  Tap tap() {
    return recorder != null ? recorder : Tap.NONE;
  }

  /** Call it once the hub belongs to the aggregator. */
  @SuppressWarnings("FutureReturnValueIgnored") // The ticks end with the loop.
  History start(Aggregator aggregator) {
    Recorder on = recorder;
    if (on == null) {
      return History.none(loop, aggregator);
    }
    long tickMs = Recorder.TICK.toMillis();
    loop.thread()
        .scheduleWithFixedDelay(() -> tick(on, aggregator), 0, tickMs, TimeUnit.MILLISECONDS);
    History history = History.recorded(loop, aggregator, journal, on);
    if (!earlier.isEmpty()) {
      history.warmUp();
    }
    return history;
  }

  /** What the feed's market had published when this process began, if that is known. */
  @Nullable EarlierRun earlierRunOf(FeedConfig feed) {
    return earlier.get(feed.market());
  }

  Journal journal() {
    return journal;
  }

  /** Call it when a reload has changed the rules of access. Any thread may call it. */
  void onAccess(AccessConfig access) {
    if (recorder != null && access.checksCallers()) {
      loop.thread().execute(recorder::restrict);
    }
  }

  /** For the loop only. */
  void onReload(ServerConfig next, long nowNs) {
    if (recorder != null) {
      keepSecrets(next);
      recorder.onReload(next.setup(), nowNs);
    }
  }

  /** What the feeds' markets have published up to now; nothing unless that is all on disk. */
  Map<String, EarlierRun> recollect(List<FeedConfig> feeds) {
    Recorder on = recorder;
    boolean written =
        on != null
            && CompletableFuture.completedFuture(on)
                .thenComposeAsync(r -> r.sync(loop.nowNs()), loop.thread())
                .completeOnTimeout(false, PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .join()
            && on.health().fault() == null;
    try {
      return written
          ? PublishedTradeIndex.of(journal, zonesOf(feeds), Times.of(Instant.now()))
          : Map.of();
    } catch (UncheckedIOException e) {
      LOG.warn("the journal cannot be read, so what feeds have missed is a gap: {}", e.toString());
      return Map.of();
    }
  }

  private void keepSecrets(ServerConfig config) {
    for (FeedConfig feed : config.feeds()) {
      secrets.merge(
          feed.name(),
          feed.secrets(),
          (old, next) -> Stream.concat(old.stream(), next.stream()).distinct().toList());
    }
  }

  private static Map<String, ZoneId> zonesOf(List<FeedConfig> feeds) {
    Map<String, ZoneId> zones = new HashMap<>();
    feeds.forEach(feed -> zones.putIfAbsent(feed.market(), feed.identity().zone()));
    return zones;
  }

  Optional<JournalHealth> health() {
    return Optional.ofNullable(recorder).map(Recorder::health);
  }

  /** The batches that were received up to now are ahead of it in the mailbox. */
  private void tick(Recorder on, Aggregator aggregator) {
    long nowNs = loop.nowNs();
    aggregator.tell(core -> on.tick(nowNs));
  }

  @Override
  public void close() {
    Recorder on = recorder;
    if (on != null) {
      loop.thread().execute(() -> on.close(loop.nowNs()));
      if (!on.awaitClosed(PATIENCE)) {
        LOG.warn("the disk is too slow to wait for: the end of the journal may be missing");
      }
    }
  }
}
