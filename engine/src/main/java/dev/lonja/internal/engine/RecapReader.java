package dev.lonja.internal.engine;

import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Works out which trades of a source's recaps are new, for one instrument. The trades have no ids,
 * so the evidence is the recap before, the session volume and the trades' times.
 */
final class RecapReader {
  /** A trade that was made longer than this before its message is not what the message is about. */
  private static final long FRESH_NS = 3 * Times.SECOND;

  private static final long SAME_SECOND_NS = 1100 * Times.MILLISECOND;

  private final Source source;
  private final TradeRegistry registry;

  /** The trades of the last recap that had any; null until a recap has been read. */
  private @Nullable List<Trade> previous;

  RecapReader(Source source, TradeRegistry registry) {
    this.source = source;
    this.registry = registry;
  }

  /** Remembers a recap's trades, which the next recap is compared with. */
  void remember(List<Trade> trades) {
    previous = trades.isEmpty() && previous != null ? previous : trades;
  }

  /** Whether the recap ends with another trade than the recap before, as after a missed trade. */
  boolean endsDifferently(List<Trade> trades) {
    return previous != null
        && !trades.isEmpty()
        && (previous.isEmpty() || !isSame(last(previous), last(trades)));
  }

  /**
   * The new trades of an update, oldest first.
   *
   * @param room the stated volume that no trade explains yet, or {@link Sizes#NONE}
   * @param fell whether the volume fell, which may bring an older trade back as the last trade
   */
  List<Trade> newTrades(TradeRecap recap, long room, boolean fell, long nowNs) {
    List<Trade> listed = recap.trades();
    Deque<Trade> found = new ArrayDeque<>(1);
    long left = room;
    boolean hasNoVolume = room == Sizes.NONE || recap.sessionVolume() == Sizes.NONE;
    for (int i = listed.size() - 1, overlap = overlap(listed); i >= overlap; i--) {
      Trade trade = listed.get(i);
      long volume = KnownTrade.volumeOf(trade);
      boolean isFirstLook = previous == null && room == Sizes.NONE;
      if (isFirstLook
          ? found.isEmpty() || (trade.timeNs() != Times.NONE && isFresh(trade, recap, nowNs))
          : overlap > 0 || isNew(trade, hasNoVolume, volume > 0 && volume <= left, fell)) {
        found.addFirst(trade);
        left -= volume;
      }
    }
    return List.copyOf(found);
  }

  /** Whether the trade was made just before the message, or does not say when it was made. */
  boolean isFresh(Trade trade, TradeRecap recap, long nowNs) {
    return ageNs(trade, recap, nowNs) < FRESH_NS;
  }

  /** An equal fill has the time of the trade before, so it follows that trade within a second. */
  boolean mayBeMadeAgain(Trade trade, TradeRecap recap, long nowNs) {
    KnownTrade first = registry.lastLike(trade, source);
    long ageNs = ageNs(trade, recap, nowNs);
    return ageNs < Times.SECOND / 2
        || (ageNs < FRESH_NS && first != null && nowNs - first.receivedNs < SAME_SECOND_NS);
  }

  private long ageNs(Trade trade, TradeRecap recap, long nowNs) {
    return source.clock.sentNs(recap.timeNs(), nowNs) - source.clock.madeNs(trade.timeNs(), nowNs);
  }

  private boolean isNew(Trade trade, boolean hasNoVolume, boolean fits, boolean fell) {
    List<Trade> before = previous;
    if (before == null) {
      return fits;
    }
    long lastNs = before.isEmpty() ? Times.NONE : last(before).timeNs();
    boolean timed = trade.timeNs() != Times.NONE && lastNs != Times.NONE;
    boolean isKnown = registry.lastLike(trade, source) != null;
    if (timed && trade.timeNs() < lastNs) {
      return !isKnown && fits;
    }
    boolean isLater = timed && trade.timeNs() > lastNs;
    return fits || (isKnown ? hasNoVolume && !isLater : isLater || !fell);
  }

  /** How many trades at the start of the list the recap before had too. */
  private int overlap(List<Trade> listed) {
    List<Trade> before = previous;
    if (before == null || before.isEmpty()) {
      return 0;
    }
    for (int end = listed.size(); end > 0; end--) {
      int shared = Math.min(end, before.size());
      int same = 0;
      while (same < shared
          && isSame(listed.get(end - 1 - same), before.get(before.size() - 1 - same))) {
        same++;
      }
      // A list that has only grown keeps its start, which decides among equal trades.
      boolean mayHaveGrown = end > before.size() && startsWith(listed, before);
      if (same == shared && !mayHaveGrown) {
        return end;
      }
    }
    return 0;
  }

  private static boolean startsWith(List<Trade> listed, List<Trade> start) {
    return IntStream.range(0, start.size()).allMatch(i -> isSame(listed.get(i), start.get(i)));
  }

  /** Times are compared within the day, because the date given to a time of day may be a guess. */
  private static boolean isSame(Trade a, Trade b) {
    return a.price() == b.price()
        && a.size() == b.size()
        && (a.timeNs() == Times.NONE
            || b.timeNs() == Times.NONE
            || (a.timeNs() - b.timeNs()) % Times.DAY == 0);
  }

  private static Trade last(List<Trade> trades) {
    return trades.get(trades.size() - 1);
  }
}
