package dev.lonja.internal.hub;

import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The markets that have no feed, whose facts another server may have while this one does not. */
final class Outages {
  /** By market and feed, whether it misses nothing. */
  private final Map<String, Map<String, Boolean>> feeds = new HashMap<>();

  private final Map<String, Long> lastHeardNs = new HashMap<>();
  private final Map<String, Long> current = new HashMap<>();

  /** A feed is given up some time after it went quiet, so an outage counts from the last trade. */
  void note(Entry entry) {
    if (entry.event().type() == EventType.TRADE) {
      lastHeardNs.put(entry.market(), entry.receivedNs());
    } else if (entry.event() instanceof FeedStatus feed) {
      onFeed(feed, entry.receivedNs());
    }
  }

  /** Those that concern a selection, together with some earlier ones. */
  Map<String, Long> of(Selection selection, Map<String, Long> earlier) {
    if (current.isEmpty()) {
      return earlier;
    }
    Map<String, Long> all = new TreeMap<>(earlier);
    current.forEach(
        (market, sinceNs) -> {
          if (selection.concerns(market)) {
            all.merge(market, sinceNs, Math::min);
          }
        });
    return all;
  }

  private void onFeed(FeedStatus feed, long nowNs) {
    String market = feed.market();
    Map<String, Boolean> sound = feeds.computeIfAbsent(market, unused -> new HashMap<>());
    if (feed.isRemoved()) {
      sound.remove(feed.feed());
    } else {
      sound.put(feed.feed(), RecentFacts.missesNothing(feed));
    }
    if (!sound.isEmpty() && !sound.containsValue(true)) {
      current.putIfAbsent(market, lastHeardNs.getOrDefault(market, nowNs));
    } else if (current.remove(market) != null || !lastHeardNs.containsKey(market)) {
      lastHeardNs.put(market, nowNs);
    }
  }
}
