package dev.lonja.internal.engine;

import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.testkit.Recording;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;

/** Puts a connector's events through a real engine, so that its tests see what subscribers get. */
public final class EngineAccounts implements Recording.Accounts {
  private static final String FEED = "test";

  private final List<Event> out = new ArrayList<>();
  private Engine engine;
  private long nowNs;

  @Override
  public List<Event> accept(List<Event> batch, long timeNs) {
    nowNs = Math.max(nowNs, timeNs);
    if (engine == null) {
      start(batch);
    }
    engine.settle(nowNs);
    engine.accept(new Batch(FEED, nowNs, batch));
    engine.settle(nowNs);
    return take();
  }

  @Override
  public List<Event> advanceTo(long timeNs) {
    nowNs = Math.max(nowNs, timeNs);
    if (engine != null) {
      engine.settle(nowNs);
    }
    return take();
  }

  @Override
  public List<Event> finish() {
    if (engine != null) {
      engine.finish(nowNs);
    }
    return take();
  }

  @Override
  public long fired(String rule) {
    return engine == null ? 0 : engine.rules(FEED).get(rule);
  }

  /** A decoder reports no state, and is taken as live. */
  private void start(List<Event> first) {
    SourceConfig source = new SourceConfig(FEED, FEED, "TEST", 0, ZoneId.of("UTC"));
    Publisher accounted =
        (event, from, receivedNs) -> {
          if (Recording.ACCOUNTED.contains(event.type())) {
            out.add(event);
          }
        };
    engine = new Engine(EngineConfig.of(List.of(source)), accounted, nowNs);
    if (first.stream().noneMatch(event -> event instanceof FeedStatus)) {
      FeedStatus live =
          new FeedStatus(FEED, FEED, "TEST", FeedStatus.State.LIVE, null, null, nowNs, List.of());
      engine.accept(new Batch(FEED, nowNs, List.of(live)));
    }
  }

  private List<Event> take() {
    List<Event> taken = List.copyOf(out);
    out.clear();
    return taken;
  }
}
