package dev.lonja.internal.server;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.grpc.History;
import dev.lonja.internal.host.Loop;
import dev.lonja.internal.hub.Hub;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.JournalHealth;
import dev.lonja.internal.journal.Recollection;
import dev.lonja.internal.journal.Recorder;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Tap;
import dev.lonja.internal.settings.Secret;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

  /** Call it before anything is published on the hub. */
  Recording(ServerConfig config, Loop loop, Hub hub, long nowNs) {
    this.loop = loop;
    Path folder = config.dataDir().resolve(Journal.FOLDER);
    List<Path> archives = config.journal().archives();
    journal = new Journal(Stream.concat(Stream.of(folder), archives.stream()).toList());
    if (!config.journal().enabled()) {
      recorder = null;
      return;
    }
    archives.stream()
        .filter(archive -> !Files.isDirectory(archive))
        .forEach(archive -> LOG.warn("the archive {} is not a folder, so far", archive));
    Map<String, ZoneId> zones = new HashMap<>();
    Map<String, List<Secret>> secrets = new HashMap<>();
    for (FeedConfig feed : config.feeds()) {
      zones.putIfAbsent(feed.market(), feed.identity().zone());
      secrets.put(feed.name(), feed.secrets());
    }
    earlier.putAll(Recollection.of(journal, zones, nowNs));
    Recorder.Plan plan =
        new Recorder.Plan(
            folder, config.journal(), hub.epoch(), feed -> secrets.getOrDefault(feed, List.of()));
    recorder = new Recorder(plan, journal, hub, config.setup(), nowNs);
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
