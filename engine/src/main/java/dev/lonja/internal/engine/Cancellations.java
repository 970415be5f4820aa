package dev.lonja.internal.engine;

import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.TradeCancel;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/**
 * Publishes one instrument's cancellations once each, from any source, under the id that
 * subscribers have for the trade. The serving source may have no way to report a cancellation.
 */
final class Cancellations {
  private static final int MAX_WAITING = 256;

  /** A cancellation of an unseen trade, whose size a fall in another source's volume may give. */
  private record Waiting(SourceTrades side, TradeCancel cancel, KnownTrade known, long dueNs) {}

  private final TradeAccount account;
  private final TradeMatcher matcher;
  private final Deque<Waiting> waiting = new ArrayDeque<>(0);

  Cancellations(TradeAccount account, TradeMatcher matcher) {
    this.account = account;
    this.matcher = matcher;
  }

  void accept(SourceTrades side, TradeCancel cancel, KnownTrade known, long nowNs) {
    if (known.isLooselyMatched && hasOtherTwin(side, cancel, known)) {
      known.published = null;
      known.isInDoubt = true;
    } else if (known.published == null) {
      for (PendingTrades.Item held : side.held) {
        if (held.known == known) {
          held.cancel = cancel;
          return;
        }
      }
      if (known.size != Sizes.NONE) {
        findPublishedTwin(side, cancel, known, nowNs);
      } else if (canLearnSize(side)) {
        waiting.add(new Waiting(side, cancel, known, nowNs + 2 * TradeAccount.TWIN_WAIT_NS));
        return;
      }
    }
    publish(side, cancel, known, nowNs);
  }

  /**
   * Takes a fall in a source's volume as the size of the one cancellation that waits. That names
   * the trade if just one published trade has that size, and no trade of the baseline can.
   */
  boolean explainFall(SourceTrades fallen, long volume, long nowNs) {
    Waiting only = waiting.size() == 1 ? waiting.getFirst() : null;
    if (only == null || fallen.volumes.baseline >= volume || account.settlement.hasMissedVolume()) {
      return false;
    }
    List<KnownTrade> candidates = candidates(only.side, only.cancel, volume);
    if (candidates.size() != 1) {
      return false;
    }
    waiting.clear();
    only.known.published = candidates.get(0);
    only.known.isInDoubt = false;
    fallen.announcedFall += volume;
    publish(only.side, only.cancel, only.known, nowNs);
    return true;
  }

  /** Publishes the cancellations that wait until a time at most, and says when the next is due. */
  long settleDue(long dueNs, long nowNs) {
    while (!waiting.isEmpty() && waiting.getFirst().dueNs <= dueNs) {
      Waiting first = waiting.removeFirst();
      publish(first.side, first.cancel, first.known, nowNs);
    }
    return waiting.isEmpty() ? Times.NEVER : waiting.getFirst().dueNs;
  }

  private boolean canLearnSize(SourceTrades side) {
    return waiting.size() < MAX_WAITING
        && account.sides.stream()
            .anyMatch(
                other ->
                    other != side
                        && other.source.isLive()
                        && !other.source.numbersItsTrades
                        && other.volume() != Sizes.NONE);
  }

  /** The source knows the trade only as history, but another source may have published it. */
  private void findPublishedTwin(
      SourceTrades side, TradeCancel cancel, KnownTrade known, long nowNs) {
    List<KnownTrade> equal =
        candidates(side, cancel, known.size).stream()
            .filter(other -> other.price == known.price)
            .toList();
    known.published =
        equal.stream()
            .filter(other -> matcher.isSameTime(known, other))
            .min(
                Comparator.comparing((KnownTrade other) -> !matcher.isExactlySameTime(known, other))
                    .thenComparingLong(other -> Math.abs(other.madeNs() - known.madeNs())))
            .orElse(null);
    boolean mayStillCome =
        account.sides.size() > 1 && known.madeNs() > nowNs - TradeAccount.TWIN_WAIT_NS;
    known.isInDoubt =
        known.published == null && (known.isInDoubt || !equal.isEmpty() || mayStillCome);
  }

  /** Whether a published trade that the source has missed may be its trade after all. */
  private boolean hasOtherTwin(SourceTrades side, TradeCancel cancel, KnownTrade known) {
    return candidates(side, cancel, known.size).stream()
        .anyMatch(other -> other.price == known.price && matcher.isSameTime(known, other));
  }

  private List<KnownTrade> candidates(SourceTrades side, TradeCancel cancel, long size) {
    return account.market.registry.publishedUnknownTo(
        side.source, account.id, cancel.tradingDay(), size);
  }

  private void publish(SourceTrades side, TradeCancel cancel, KnownTrade known, long nowNs) {
    KnownTrade trade = known.published != null ? known.published : known;
    if (trade.isCancelled) {
      dropOwed(side, known.volume);
      return;
    }
    trade.isCancelled = true;
    account.market.out.publish(
        cancel.of(trade.id, trade.price, trade.size), side.source.name(), nowNs);
    account.statistics.onTrade(nowNs);
    long sentNs = side.source.clock.sentNs(cancel.timeNs(), nowNs);
    // A replay does not show how long after its trade a cancellation was made.
    long awayNs = side.source.lastHeardBeforeFailureNs() - TradeAccount.LAG_NS;
    long fromNs =
        sentNs > side.source.liveSinceNs()
            ? sentNs
            : Math.min(sentNs, Math.max(awayNs, trade.madeNs()));
    for (SourceTrades other : account.sides) {
      if (other != side && trade.volume > 0 && other.announcedFall >= trade.volume) {
        other.announcedFall -= trade.volume;
      } else if (other != side && trade.volume > 0) {
        var owed = new PendingTrades.Item(-trade.volume, fromNs, sentNs);
        owed.cancelled = trade;
        account.owe(other, owed);
      }
    }
    if (trade.isInDoubt) {
      account.onUnknownTrade(side, "cancelled", nowNs);
    }
  }

  /** The source has reported a cancellation that it owed. */
  private static void dropOwed(SourceTrades side, long volume) {
    for (PendingTrades.Item item : side.owed) {
      if (item.known == null && item.unused == -volume) {
        side.owed.remove(item);
        return;
      }
    }
  }
}
