package dev.lonja.internal.journal;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Works out, for each market, what earlier runs published today. */
public final class PublishedTradeIndex implements Reading.Listener {
  /** Of more facts than this, the oldest are told by their time alone. */
  private static final int MAX_FACTS = 500_000;

  private static final class Market {
    final long dayStartNs;
    final Map<String, Long> facts = new LinkedHashMap<>();
    final Set<String> liveFeeds = new HashSet<>();
    long sinceNs = Times.NEVER;
    long heardUntilNs = Times.NONE;

    /** When a feed last showed that it worked: a dead one is live until a timer runs out. */
    long workedNs = Times.NEVER;

    Market(long dayStartNs) {
      this.dayStartNs = dayStartNs;
    }
  }

  private final Map<String, Market> markets;
  private final Reading reading;
  private long stateNs;

  private PublishedTradeIndex(Map<String, Market> markets, Reading reading) {
    this.markets = markets;
    this.reading = reading;
  }

  /**
   * The result lacks the markets that the journal knows nothing of.
   *
   * @param zones the zone of each market's trading day
   */
  public static Map<String, EarlierRun> of(Journal journal, Map<String, ZoneId> zones, long nowNs) {
    Map<String, Market> markets = new HashMap<>();
    zones.forEach(
        (mic, zone) ->
            markets.put(mic, new Market(Times.startOf(Times.dateIn(zone, nowNs), zone))));
    long fromNs = markets.values().stream().mapToLong(m -> m.dayStartNs).min().orElse(nowNs);
    try (Reading reading = journal.read(fromNs, Reading.Filter.FACTS)) {
      PublishedTradeIndex all = new PublishedTradeIndex(markets, reading);
      boolean more = true;
      while (more) {
        more = reading.next(Times.NEVER, all);
      }
      all.stopHearing(reading.beyondEnd(nowNs).fromNs());
    }
    Map<String, EarlierRun> runs = new HashMap<>();
    markets.forEach(
        (mic, market) -> {
          if (market.heardUntilNs != Times.NONE) {
            long sinceNs = market.heardUntilNs < market.dayStartNs ? Times.NEVER : market.sinceNs;
            long workedNs = Math.max(market.workedNs, market.dayStartNs);
            long untilNs = Math.min(market.heardUntilNs, workedNs);
            runs.put(mic, new EarlierRun(untilNs, sinceNs, market.facts.keySet()));
          }
        });
    return runs;
  }

  @Override
  public void onState(long timeNs) {
    stateNs = timeNs;
  }

  @Override
  public void onEntry(Entry entry) {
    Market market = markets.get(entry.market());
    String key = EarlierRun.keyOf(entry.event());
    if (entry.event() instanceof FeedStatus feed) {
      onFeed(feed, reading.isInState() ? stateNs : entry.receivedNs());
    } else if (market != null && key != null && entry.receivedNs() >= market.dayStartNs) {
      market.facts.put(key, entry.receivedNs());
      market.workedNs = entry.event() instanceof Trade ? entry.receivedNs() : market.workedNs;
      if (market.facts.size() > MAX_FACTS) {
        Iterator<Long> oldest = market.facts.values().iterator();
        market.sinceNs = oldest.next() + 2 * Times.SECOND;
        oldest.remove();
      }
    }
  }

  @Override
  public void onHole(Hole hole) {
    stopHearing(hole.fromNs());
    // For part of such a hole nothing ran, and its facts must not be taken for published.
    boolean wasPublished = hole.kind() == Hole.Kind.LOST;
    for (Market market : markets.values()) {
      if (wasPublished && hole.toNs() >= market.dayStartNs) {
        market.sinceNs = hole.toNs();
      }
    }
  }

  private void onFeed(FeedStatus feed, long timeNs) {
    Market market = markets.get(feed.market());
    if (market == null) {
      return;
    }
    if (feed.state() == FeedStatus.State.LIVE) {
      market.workedNs = market.liveFeeds.isEmpty() ? timeNs : market.workedNs;
      market.liveFeeds.add(feed.feed());
      market.sinceNs = market.sinceNs == Times.NEVER ? timeNs : market.sinceNs;
    } else if (market.liveFeeds.remove(feed.feed())) {
      market.heardUntilNs = timeNs;
    } else if (market.heardUntilNs == Times.NONE && feed.sinceNs() < market.dayStartNs) {
      market.heardUntilNs = feed.sinceNs();
    }
  }

  private void stopHearing(long timeNs) {
    for (Market market : markets.values()) {
      market.heardUntilNs = market.liveFeeds.isEmpty() ? market.heardUntilNs : timeNs;
      market.liveFeeds.clear();
    }
  }
}
