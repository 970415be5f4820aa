package dev.lonja.internal.journal;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Session;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The latest state of feeds and of markets' sessions, as opposed to that of instruments. */
public final class MarketStates {
  private static final int MAX_SESSIONS = 1000;

  private final Map<String, Entry> feeds = new LinkedHashMap<>();
  private final Map<String, Entry> sessions = new LinkedHashMap<>();

  /** Keeps an entry, if it is state of a feed or a session. */
  public void apply(Entry entry) {
    if (entry.event() instanceof FeedStatus feed) {
      feeds.put(feed.feed(), entry);
      if (feed.isRemoved()) {
        forget(feed);
      }
    } else if (entry.event() instanceof Session session) {
      sessions.put(keyOf(session), entry);
      forgetEarlierDays(session);
    }
  }

  public void forEach(Consumer<Entry> action) {
    feeds.values().forEach(action);
    sessions.values().forEach(action);
  }

  List<FeedStatus> feeds() {
    return feeds.values().stream().map(entry -> (FeedStatus) entry.event()).toList();
  }

  private void forget(FeedStatus removed) {
    feeds.remove(removed.feed());
    if (feeds().stream().noneMatch(feed -> feed.market().equals(removed.market()))) {
      sessions.values().removeIf(entry -> entry.market().equals(removed.market()));
    }
  }

  private void forgetEarlierDays(Session latest) {
    sessions
        .values()
        .removeIf(
            entry ->
                entry.market().equals(latest.market())
                    && ((Session) entry.event()).tradingDay().isBefore(latest.tradingDay()));
    if (sessions.size() > MAX_SESSIONS) {
      sessions.remove(sessions.keySet().iterator().next());
    }
  }

  private static String keyOf(Session session) {
    return session.market() + ":" + session.segment();
  }
}
