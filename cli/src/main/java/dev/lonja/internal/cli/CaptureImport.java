package dev.lonja.internal.cli;

import dev.lonja.internal.capture.Capture;
import dev.lonja.internal.capture.CaptureListener;
import dev.lonja.internal.capture.CapturedBatch;
import dev.lonja.internal.capture.Problem;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.engine.SourceConfig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.history.Transcript;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Writes a FIX log or a packet capture as a journal. The file is read twice: first for its feeds,
 * so that two sources of one market become one, as they do live.
 */
public final class CaptureImport {
  private static final Reason ENDED =
      new Reason(Reason.Code.DISCONNECTED, "the file holds no more of this session");

  private final Map<String, FeedStatus> feeds = new LinkedHashMap<>();
  private final Map<String, Long> batchesLeft = new HashMap<>();
  private long allLeft;
  private long nowNs;

  private CaptureImport() {}

  /** Writes nothing if the file holds no market data. */
  public static void write(Capture capture, Path file, Path folder, Consumer<Problem> problems)
      throws IOException {
    CaptureImport all = new CaptureImport();
    read(capture, file, all::survey, problems);
    if (all.feeds.isEmpty()) {
      return;
    }
    all.nowNs =
        all.nowNs != Times.NONE ? all.nowNs : Times.of(Files.getLastModifiedTime(file).toInstant());
    Hub hub = new Hub(all.nowNs, new HubLimits(1, 1));
    try (Transcript transcript = new Transcript(folder, hub, all.nowNs)) {
      Engine engine = new Engine(EngineConfig.of(all.sources()), hub, all.nowNs);
      read(
          capture,
          file,
          batch -> {
            all.play(batch, engine);
            transcript.reach(all.nowNs);
          },
          problem -> {});
      engine.finish(all.nowNs);
      transcript.reach(all.nowNs);
    }
  }

  private void survey(CapturedBatch batch) {
    feeds.computeIfAbsent(batch.feed(), unused -> (FeedStatus) batch.events().get(0));
    batchesLeft.merge(batch.feed(), 1L, Long::sum);
    allLeft++;
    nowNs = nowNs != Times.NONE ? nowNs : timeOf(batch);
  }

  private List<SourceConfig> sources() {
    Map<String, ZoneId> zones =
        Venue.installed().stream().collect(Collectors.toMap(Venue::type, Venue::zone));
    return feeds.values().stream()
        .map(
            feed ->
                new SourceConfig(
                    feed.feed(),
                    feed.venueType(),
                    feed.market(),
                    0,
                    zones.getOrDefault(feed.venueType(), ZoneOffset.UTC)))
        .toList();
  }

  private void play(CapturedBatch batch, Engine engine) {
    FeedStatus feed = feeds.get(batch.feed());
    if (feed == null) {
      return; // The file has grown since it was surveyed.
    }
    nowNs = Math.max(nowNs, timeOf(batch));
    engine.settle(nowNs);
    engine.accept(new Batch(batch.feed(), nowNs, batch.events()));
    engine.settle(nowNs);
    allLeft--;
    if (batchesLeft.merge(batch.feed(), -1L, Long::sum) == 0 && allLeft > 0) {
      FeedStatus down =
          new FeedStatus(
              feed.feed(),
              feed.venueType(),
              feed.market(),
              FeedStatus.State.DOWN,
              ENDED,
              null,
              nowNs,
              List.of());
      engine.accept(new Batch(batch.feed(), nowNs, List.of(down)));
      engine.settle(nowNs);
    }
  }

  /** Where the file gives no time, the venue's has to do. */
  static long timeOf(CapturedBatch batch) {
    return batch.receivedNs() != Times.NONE
        ? batch.receivedNs()
        : batch.events().stream().mapToLong(Event::timeNs).max().orElse(Times.NONE);
  }

  private static void read(
      Capture capture, Path file, Consumer<CapturedBatch> batches, Consumer<Problem> problems)
      throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      capture.read(
          in,
          new CaptureListener() {
            @Override
            public void onBatch(CapturedBatch batch) {
              batches.accept(batch);
            }

            @Override
            public void onProblem(Problem problem) {
              problems.accept(problem);
            }
          });
    }
  }
}
