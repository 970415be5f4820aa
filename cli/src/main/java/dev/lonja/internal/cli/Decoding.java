package dev.lonja.internal.cli;

import dev.lonja.internal.capture.CaptureListener;
import dev.lonja.internal.capture.CapturedBatch;
import dev.lonja.internal.capture.Problem;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.engine.EngineConfig;
import dev.lonja.internal.engine.SourceConfig;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.grpc.ApiEvents;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.Event;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Puts a capture's batches through the engine, and hands on what a subscriber would get. Each feed
 * has an engine of its own, so that two sources of one market are both shown.
 */
public final class Decoding implements CaptureListener {
  private static final HubLimits NO_SUBSCRIBERS = new HubLimits(1, 1);

  private final Consumer<Event> events;
  private final Consumer<Problem> problems;
  private final Map<String, Run> runs = new LinkedHashMap<>();
  private final Map<String, ZoneId> zones =
      Venue.installed().stream().collect(Collectors.toMap(Venue::type, Venue::zone));
  private long seq;

  public Decoding(Consumer<Event> events, Consumer<Problem> problems) {
    this.events = events;
    this.problems = problems;
  }

  /** How many events have been handed on. */
  public long events() {
    return seq;
  }

  @Override
  public void onBatch(CapturedBatch batch) {
    runs.computeIfAbsent(batch.feed(), unused -> new Run(batch)).accept(batch);
  }

  /** Hands on what the engines still held back for more input, such as a gap in volume. */
  public void finish() {
    runs.values().forEach(run -> run.engine.finish(run.nowNs));
  }

  @Override
  public void onProblem(Problem problem) {
    problems.accept(problem);
  }

  /** A recording has no connection whose state a feed event could tell. */
  private void onEntry(Entry entry) {
    if (entry.event().type() != EventType.FEED) {
      events.accept(ApiEvents.of(entry, Subscription.FULL_DEPTH).toBuilder().setSeq(++seq).build());
    }
  }

  /**
   * One feed's engine. Where the file gives no receive times, the engine runs on the venue's times,
   * and events are handed on with no receive time.
   */
  private final class Run implements Publisher {
    final Engine engine;
    long nowNs;
    private final Hub hub = new Hub(0, NO_SUBSCRIBERS);
    private boolean timed;
    private List<?> sent = List.of();

    Run(CapturedBatch first) {
      FeedStatus feed = (FeedStatus) first.events().get(0);
      ZoneId zone = zones.getOrDefault(feed.venueType(), ZoneId.of("UTC"));
      SourceConfig source = new SourceConfig(feed.feed(), feed.venueType(), feed.market(), 0, zone);
      hub.addListener(Decoding.this::onEntry);
      nowNs = CaptureImport.timeOf(first);
      engine = new Engine(EngineConfig.of(List.of(source)), this, nowNs);
    }

    void accept(CapturedBatch batch) {
      sent = batch.events();
      timed = batch.receivedNs() != Times.NONE;
      nowNs = timed ? batch.receivedNs() : Math.max(nowNs, CaptureImport.timeOf(batch));
      engine.settle(nowNs);
      engine.accept(new Batch(batch.feed(), nowNs, batch.events()));
      engine.settle(nowNs);
    }

    @Override
    public void publish(dev.lonja.internal.model.Event event, String source, long receivedNs) {
      if (timed) {
        hub.publish(event, source, receivedNs);
      } else if (event.type() != EventType.SESSION || sent.contains(event)) {
        // Without receive times, only the venue says that a day has begun.
        hub.publish(event, source, Times.NONE);
      }
    }
  }
}
