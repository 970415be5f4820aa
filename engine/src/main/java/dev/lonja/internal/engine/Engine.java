package dev.lonja.internal.engine;

import dev.lonja.internal.connector.RuleCounts;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Makes one stream of the feeds' batches. It reads no clock, and one thread owns it. After each
 * call, its owner calls {@link #work} for as long as it {@link #hasWork}, and {@link #onTime} at
 * {@link #nextWakeNs}.
 */
public final class Engine {
  private record Route(ConsolidatedMarket market, Source source) {}

  private final List<ConsolidatedMarket> markets = new ArrayList<>();
  private final Map<String, Route> routes = new HashMap<>();
  private final EngineTap tap;
  private final EngineConfig config;
  private final Publisher out;

  /** The next sources, while those that go still give up their instruments. */
  private @Nullable List<SourceConfig> pending;

  /** An engine whose feeds are all connecting, which it publishes at once. */
  public Engine(EngineConfig config, Publisher out, long nowNs) {
    this(config, out, new EngineTap() {}, nowNs);
  }

  public Engine(EngineConfig config, Publisher out, EngineTap tap, long nowNs) {
    this.tap = tap;
    this.config = config;
    this.out = out;
    tap.onCall(EngineTap.Call.START, "", nowNs);
    regroup(config.sources(), nowNs);
  }

  /**
   * Makes these the sources. Those that go must have delivered their last batch, and their
   * instruments pass to others or end, which is {@link #work}. The tap is not told: its owner
   * records the configuration.
   */
  public void regroup(List<SourceConfig> sources, long nowNs) {
    finishRegroup(nowNs);
    pending = sources;
    boolean someLeave = false;
    for (ConsolidatedMarket market : markets) {
      someLeave |= market.keepOnly(sources);
    }
    if (!someLeave) {
      finishRegroup(nowNs);
    }
  }

  private void finishRegroup(long nowNs) {
    List<SourceConfig> sources = pending;
    if (sources == null) {
      return;
    }
    pending = null;
    markets.forEach(market -> market.dropLeaving(nowNs));
    markets.removeIf(market -> market.sources.isEmpty());
    Set<Route> before = Set.copyOf(routes.values());
    routes.clear();
    for (String mic : sources.stream().map(SourceConfig::market).distinct().toList()) {
      List<SourceConfig> own =
          sources.stream()
              .filter(source -> source.market().equals(mic))
              .sorted(Comparator.comparingInt(SourceConfig::priority))
              .toList();
      ConsolidatedMarket market =
          markets.stream().filter(known -> known.mic.equals(mic)).findAny().orElse(null);
      if (market == null) {
        market = new ConsolidatedMarket(mic, own.get(0).zone(), config, out, nowNs);
        markets.add(market);
      }
      market.rank(own, nowNs);
      for (Source source : market.sources) {
        routes.put(source.name(), new Route(market, source));
      }
    }
    for (SourceConfig source : sources) {
      Route route = route(source.name(), nowNs);
      if (!before.contains(route)) {
        out.publish(route.source.status(), source.name(), nowNs);
      }
    }
  }

  /** The feed has ended and will start with other settings, so it may carry other instruments. */
  public void renew(String feed, long nowNs) {
    tap.onCall(EngineTap.Call.RENEW, feed, nowNs);
    Route route = routes.get(feed);
    if (route != null) {
      route.source.renew();
    }
  }

  /** Since when a feed that has ended may have missed trades; never, if it was never live. */
  public long unheardSinceNs(String feed) {
    Source source = route(feed).source;
    return source.firstLiveNs() == Times.NEVER
        ? Times.NEVER
        : Math.max(Times.NONE, source.lastHeardNs - TradeAccount.LAG_NS);
  }

  public void accept(Batch batch) {
    tap.onCall(EngineTap.Call.BATCH, batch.feed(), batch.receivedNs());
    Route route = route(batch.feed(), batch.receivedNs());
    route.market.accept(batch, route.source);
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

  /** Whether some instruments have yet to be told of a change in their feed, or of a new day. */
  public boolean hasWork() {
    return pending != null || isSweeping();
  }

  private boolean isSweeping() {
    for (int i = 0; i < markets.size(); i++) {
      if (markets.get(i).sweep.hasWork()) {
        return true;
      }
    }
    return false;
  }

  /** Does one bounded slice of that work. */
  public void work(long nowNs) {
    tap.onCall(EngineTap.Call.WORK, "", nowNs);
    for (int i = 0; i < markets.size(); i++) {
      markets.get(i).work(nowNs);
    }
    if (!isSweeping()) {
      finishRegroup(nowNs);
    }
  }

  /** Does all that is due, for an owner who has nobody to keep waiting. */
  public void settle(long nowNs) {
    while (nowNs >= nextWakeNs()) {
      onTime(nowNs);
    }
    while (hasWork()) {
      work(nowNs);
    }
  }

  /** Publishes all that still waits for more input, because a recording has ended. */
  public void finish(long nowNs) {
    settle(nowNs);
    markets.forEach(market -> market.finish(nowNs));
  }

  /** Serves the feed's instruments from it alone, whatever its health. */
  public void pin(String feed, long nowNs) {
    tap.onCall(EngineTap.Call.PIN, feed, nowNs);
    Route route = route(feed, nowNs);
    route.market.choice.pinned = route.source;
    route.market.reconsiderAll(nowNs);
  }

  /** Undoes any pin in the feed's market. */
  public void release(String feed, long nowNs) {
    tap.onCall(EngineTap.Call.RELEASE, feed, nowNs);
    Route route = route(feed, nowNs);
    route.market.choice.pinned = null;
    route.market.reconsiderAll(nowNs);
  }

  /** How many times an instrument has left the feed because the feed had stopped sending it. */
  public long stalls(String feed) {
    return rules(feed).get(StandbyWatch.STALLED.name());
  }

  /** How often the engine's own rules have fired for a feed; never, if there is no such feed. */
  public RuleCounts rules(String feed) {
    Route route = routes.get(feed);
    return route == null ? new RuleCounts() : route.source.rules;
  }

  /** The pinned feeds' names, by market. */
  public Map<String, String> pins() {
    Map<String, String> pins = new TreeMap<>();
    for (ConsolidatedMarket market : markets) {
      if (market.choice.pinned != null) {
        pins.put(market.choice.pinned.config.market(), market.choice.pinned.name());
      }
    }
    return pins;
  }

  /** A call that names a new feed cannot wait until the old feeds have gone. */
  private Route route(String feed, long nowNs) {
    Route route = routes.get(feed);
    if (route != null && !route.source.isLeaving) {
      return route;
    }
    finishRegroup(nowNs);
    return route(feed);
  }

  private Route route(String feed) {
    Route route = routes.get(feed);
    if (route == null) {
      throw new IllegalArgumentException("there is no feed named " + feed);
    }
    return route;
  }
}
