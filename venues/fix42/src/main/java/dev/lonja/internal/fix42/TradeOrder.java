package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Learns whether a venue lists the oldest or the newest trade of a snapshot first. The evidence is
 * the trades' times, or else the end at which a list has grown.
 */
final class TradeOrder {
  static final Rule NEWEST_FIRST =
      new Rule("trades_newest_first", "The venue lists the newest trade of a snapshot first.");

  /** Equal trades can mislead by chance, so one list does not overturn several before it. */
  private static final int MAX_VOTES = 3;

  private final EventSink sink;
  private int votesForNewestFirst;

  TradeOrder(EventSink sink) {
    this.sink = sink;
  }

  boolean isNewestFirst() {
    return votesForNewestFirst > 0;
  }

  /** Takes an instrument's trades, and those of its snapshot before, both in the venue's order. */
  void learn(List<Entry> listed, List<Entry> before) {
    if (listed.size() < 2) {
      return;
    }
    boolean wasNewestFirst = isNewestFirst();
    int byTime = compareEnds(listed);
    int vote = Integer.compare(overlap(listed, before), overlap(before, listed));
    votesForNewestFirst =
        byTime != 0
            ? byTime * MAX_VOTES
            : Math.max(-MAX_VOTES, Math.min(MAX_VOTES, votesForNewestFirst + vote));
    if (isNewestFirst() && !wasNewestFirst) {
      sink.count(NEWEST_FIRST);
    }
  }

  List<Entry> oldestFirst(List<Entry> listed) {
    if (!isNewestFirst() || listed.size() < 2) {
      return listed;
    }
    List<Entry> reversed = new ArrayList<>(listed);
    Collections.reverse(reversed);
    return reversed;
  }

  /** The trade that gives the last price; null if there is none, or if the order is not known. */
  @Nullable Entry last(List<Entry> listed, boolean isHistory) {
    Entry last = null;
    boolean pricesDiffer = false;
    for (Entry trade : oldestFirst(listed)) {
      if (trade.setsLast() && (last == null || trade.timeNs() >= last.timeNs())) {
        pricesDiffer |= last != null && last.price() != trade.price();
        last = trade;
      }
    }
    return isHistory && pricesDiffer && votesForNewestFirst == 0 ? null : last;
  }

  /**
   * Whether the first trade is later (1) or earlier (-1) than the last. Late reports do not tell.
   */
  private static int compareEnds(List<Entry> listed) {
    long firstNs = Times.NONE;
    long lastNs = Times.NONE;
    for (Entry trade : listed) {
      if (trade.setsLast() && trade.timeNs() != Times.NONE) {
        firstNs = firstNs == Times.NONE ? trade.timeNs() : firstNs;
        lastNs = trade.timeNs();
      }
    }
    return Long.compare(firstNs, lastNs);
  }

  /** How many trades at the end of one list are also the start of another. */
  static int overlap(List<Entry> ending, List<Entry> starting) {
    for (int count = Math.min(ending.size(), starting.size()); count > 0; count--) {
      int same = 0;
      while (same < count && ending.get(ending.size() - count + same).isLike(starting.get(same))) {
        same++;
      }
      if (same == count) {
        return count;
      }
    }
    return 0;
  }
}
