package dev.lonja.internal.engine;

import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Makes one stream of the feeds' batches. It reads no clock, and one thread owns it. After each
 * call, its owner calls {@link #work} for as long as it {@link #hasWork}, and {@link #onTime} at
 * {@link #nextWakeNs}.
 */
public final class Engine {
  private record Route(Market market, Source source) {}

  private final List<Market> markets = new ArrayList<>();
  private final Map<String, Route> routes = new HashMap<>();
  private final EngineTap tap;

  /** An engine whose feeds are all connecting, which it publishes at once. */
  public Engine(EngineConfig config, Publisher out, long nowNs) {
    this(config, out, new EngineTap() {}, nowNs);
  }

  public Engine(EngineConfig config, Publisher out, EngineTap tap, long nowNs) {
    this.tap = tap;
    tap.onCall(EngineTap.Call.START, "", nowNs);
    for (String mic : config.sources().stream().map(SourceConfig::market).distinct().toList()) {
      Market market = new Market(mic, config, out, nowNs);
      markets.add(market);
      market.sources.forEach(source -> routes.put(source.name(), new Route(market, source)));
    }
    for (SourceConfig source : config.sources()) {
      out.publish(route(source.name()).source.status(), source.name(), nowNs);
    }
  }

  public void accept(Batch batch) {
    Route route = route(batch.feed());
    tap.onCall(EngineTap.Call.BATCH, batch.feed(), batch.receivedNs());
    route.market.accept(batch.events(), route.source, batch.receivedNs());
  }

  public void onTime(long nowNs) {
    if (nowNs >= nextWakeNs()) {
      tap.onCall(EngineTap.Call.TIME, "", nowNs);
    }
    markets.forEach(market -> market.onTime(nowNs));
  }

  public long nextWakeNs() {
    long wakeNs = Times.NEVER;
    for (int i = 0; i < markets.size(); i++) {
      wakeNs = Math.min(wakeNs, markets.get(i).nextWakeNs());
    }
    return wakeNs;
  }

  /** Whether some books have yet to be told of a change in their feed. */
  public boolean hasWork() {
    for (int i = 0; i < markets.size(); i++) {
      if (markets.get(i).sweep().hasWork()) {
        return true;
      }
    }
    return false;
  }

  /** Does one bounded slice of that work. */
  public void work(long nowNs) {
    tap.onCall(EngineTap.Call.WORK, "", nowNs);
    for (int i = 0; i < markets.size(); i++) {
      markets.get(i).sweep().work(nowNs);
    }
  }

  /** Does all that is due, for an owner who has nobody to keep waiting. */
  public void settle(long nowNs) {
    if (nowNs >= nextWakeNs()) {
      onTime(nowNs);
    }
    while (hasWork()) {
      work(nowNs);
    }
  }

  /** Serves the feed's instruments from it alone, whatever its health. */
  public void pin(String feed, long nowNs) {
    Route route = route(feed);
    tap.onCall(EngineTap.Call.PIN, feed, nowNs);
    route.market.choice.pinned = route.source;
    route.market.reconsiderAll(nowNs);
  }

  /** Undoes any pin in the feed's market. */
  public void release(String feed, long nowNs) {
    Route route = route(feed);
    tap.onCall(EngineTap.Call.RELEASE, feed, nowNs);
    route.market.choice.pinned = null;
    route.market.reconsiderAll(nowNs);
  }

  /** The pinned feeds' names, by market. */
  public Map<String, String> pins() {
    Map<String, String> pins = new TreeMap<>();
    for (Market market : markets) {
      if (market.choice.pinned != null) {
        pins.put(market.choice.pinned.config.market(), market.choice.pinned.name());
      }
    }
    return pins;
  }

  private Route route(String feed) {
    Route route = routes.get(feed);
    if (route == null) {
      throw new IllegalArgumentException("there is no feed named " + feed);
    }
    return route;
  }
}
