package dev.lonja.internal.engine;

import dev.lonja.internal.engine.PendingTrades.Item;
import dev.lonja.internal.engine.VolumeAccount.Difference;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Settles the differences between a source's stated volume and its own trades, once they have
 * lasted. Volume that subscribers have from another source needs nothing. Volume whose trades a
 * standby holds is published from there. The rest is a gap.
 */
final class VolumeSettlement {
  /** How long a trade may come after the statistics that count it. */
  private static final long OWN_WAIT_NS = Times.SECOND;

  /** How long another trade has to explain a rise that equals the unchanged last trade. */
  private static final long EQUAL_FILL_WAIT_NS = 500 * Times.MILLISECOND;

  private static final int MAX_ANNOUNCED = 64;
  private static final int RANKS = 5;
  private static final Reason FELL =
      new Reason(
          Reason.Code.UNEXPLAINED_VOLUME,
          "the session volume fell: a trade was cancelled, and no feed says which");

  /** A published gap. Its unused volume is that for which no trade has come since. */
  private record Announced(SourceTrades side, Item gap) {}

  private final TradeAccount account;
  private final Deque<Announced> announced = new ArrayDeque<>(0);

  VolumeSettlement(TradeAccount account) {
    this.account = account;
  }

  void settleDue(SourceTrades side, long nowNs) {
    if (nextDueNs(side) <= nowNs) {
      for (Difference difference : List.copyOf(side.volumes.differences)) {
        if (dueNs(side, difference) <= nowNs) {
          settle(side, difference, nowNs);
        }
      }
    }
  }

  long nextDueNs(SourceTrades side) {
    long nextNs = Times.NEVER;
    for (Difference difference : side.volumes.differences) {
      nextNs = Math.min(nextNs, dueNs(side, difference));
    }
    return nextNs;
  }

  void settleAll(SourceTrades side, long nowNs) {
    while (!side.volumes.differences.isEmpty()) {
      settle(side, side.volumes.differences.getFirst(), nowNs);
    }
  }

  /** Whether subscribers have been told of trades that they did not get. */
  boolean hasMissedVolume() {
    return !announced.isEmpty() || account.lastLossNs() != Times.NONE;
  }

  void onAnnounced(SourceTrades side, long volume, long fromNs, long toNs) {
    announced.add(new Announced(side, new Item(volume, fromNs, toNs)));
    if (announced.size() > MAX_ANNOUNCED) {
      announced.removeFirst();
    }
  }

  /**
   * The source whose gap has announced this trade's volume already, or null. That volume is used
   * up. A gap from another source holds any trade of its stretch, however large, because
   * cancellations may have made its volume smaller than its trades.
   *
   * @param countedEarlier whether the trade's own source had counted it before it reported it
   */
  @Nullable SourceTrades takeAnnounced(
      SourceTrades side, KnownTrade trade, boolean countedEarlier) {
    long madeNs = trade.madeNs();
    // In a replay, an equal trade of the next second may have been matched in this one's place.
    long slackNs = trade.receivedNs - madeNs > TradeAccount.LAG_NS ? ClockOffset.TOLERANCE_NS : 0;
    Announced holder = null;
    for (Announced each : announced) {
      Item gap = each.gap;
      boolean within =
          madeNs >= gap.fromNs - ClockOffset.TOLERANCE_NS && madeNs <= gap.receivedNs + slackNs;
      if (trade.volume <= gap.unused
          && (each.side == side
              ? countedEarlier && (within || trade.timeNs == Times.NONE)
              : within)) {
        holder = each;
        break;
      }
      holder = each.side != side && within && madeNs <= gap.receivedNs ? each : holder;
    }
    if (holder == null || trade.volume == 0) {
      return null;
    }
    holder.gap.use(trade.volume);
    useOwedGap(side, trade.volume);
    return holder.side;
  }

  /** An owed trade was taken to explain a difference, but its source has now reported it too. */
  void onExplainedWrongly(SourceTrades side, Item item, long nowNs) {
    long fromNs = Math.min(item.usedFromNs, item.receivedNs - TradeMatcher.NEAR_NS);
    var again = new Difference(item.used, SourceTrades.UNEXPLAINED, fromNs, nowNs);
    again.followsBreak = true;
    side.volumes.explain(-item.used);
    side.volumes.reopen(again);
  }

  /** A source that is not live may still send what it has missed, so its differences wait. */
  private long dueNs(SourceTrades side, Difference difference) {
    Source source = side.source;
    if (difference.equalFill != null) {
      return difference.toNs + (source.numbersItsTrades ? OWN_WAIT_NS : EQUAL_FILL_WAIT_NS);
    }
    if (account.isPinnedAway(side)) {
      return source.isLive() || source.isIdle()
          ? account.pinnedDueNs(difference.toNs)
          : Times.NEVER;
    }
    if (!source.isLive() && !source.isIdle()) {
      return Times.NEVER;
    }
    long sinceNs = Math.max(difference.toNs, source.isLive() ? source.liveSinceNs() : Times.NONE);
    boolean alone = true;
    for (SourceTrades other : account.sides) {
      alone &= other == side || !(other.source.isLive() || other.source.isRecovering());
    }
    return sinceNs + (alone ? OWN_WAIT_NS : TradeAccount.TWIN_WAIT_NS);
  }

  private void settle(SourceTrades side, Difference difference, long nowNs) {
    Trade equalFill = difference.equalFill;
    if (equalFill != null) {
      side.confirmEqualFill(difference, equalFill, nowNs);
      return;
    }
    side.volumes.settle(difference);
    if (difference.volume > 0 && side.reports.explainsByWithheldSize(difference)) {
      return;
    }
    long missing = difference.volume + useOwedCancellations(side, difference);
    missing -= Math.min(difference.publishedBefore, Math.max(0, missing));
    missing = useOwed(side, difference, missing);
    if (account.isIgnored(side)) {
      return;
    }
    missing = fillFromStandbys(side, difference, missing, nowNs);
    if (missing > 0) {
      side.source.count(TradeRules.SHORTFALL);
      long fromNs = earliestLossNs(side, difference);
      account.publishGap(side, difference.reason, fromNs, difference.toNs, missing, nowNs);
    } else if (missing < 0 && !difference.volumeMoved) {
      account.market.warnOfExcess(side.source, account.id, nowNs);
    } else if (missing < 0 && !account.cancellations.explainFall(side, -missing, nowNs)) {
      side.source.count(TradeRules.FALL);
      side.announcedFall -= missing;
      account.publishGap(side, FELL, difference.fromNs, difference.toNs, Sizes.NONE, nowNs);
    }
  }

  /** A trade that has explained an earlier difference may belong here, and the loss there. */
  private static long earliestLossNs(SourceTrades side, Difference difference) {
    long fromNs = difference.fromNs;
    for (Item item : side.owed) {
      if (item.known != null && item.liesWithin(difference.fromNs, difference.toNs)) {
        fromNs = Math.min(fromNs, item.usedFromNs);
      }
    }
    return fromNs;
  }

  /** The volume of published cancellations that this difference has in it, and no later one has. */
  private static long useOwedCancellations(SourceTrades side, Difference difference) {
    long cancelled = 0;
    boolean exact = isOneCancellation(side, difference);
    for (Item item : side.owed) {
      long fall = -(difference.volume + cancelled);
      boolean fits = exact ? -item.unused == fall : -item.unused <= fall;
      boolean needed = fall > 0 && (difference.followsBreak || fits);
      if (item.unused < 0
          && (needed || fellInBreak(side, item, difference))
          && item.liesWithin(difference.fromNs, difference.toNs + TradeAccount.LAG_NS)) {
        cancelled -= item.unused;
        item.unused = 0;
      }
    }
    return cancelled;
  }

  /** Without a break, a cancellation shows as a fall or, on some venues, not at all. */
  private static boolean fellInBreak(SourceTrades side, Item cancellation, Difference difference) {
    KnownTrade trade = Objects.requireNonNull(cancellation.cancelled);
    boolean missedItsTrade =
        (trade.reportedBy & side.source.bit) == 0 && trade.madeNs() > difference.fromNs;
    return difference.followsBreak
        && (missedItsTrade || cancellation.receivedNs > difference.fromNs + TradeAccount.LAG_NS)
        && cancellation.fromNs <= difference.toNs
        && cancellation.fromNs < side.source.liveSinceNs()
        && !fitsLaterFall(side, cancellation);
  }

  private static boolean fitsLaterFall(SourceTrades side, Item cancellation) {
    return side.volumes.differences.stream()
        .anyMatch(
            later ->
                later.volume <= cancellation.unused
                    && cancellation.liesWithin(later.fromNs, later.toNs)
                    && (later.volume == cancellation.unused || !isOneCancellation(side, later)));
  }

  /** Whether the volume fell by just the size of a published cancellation of that time. */
  private static boolean isOneCancellation(SourceTrades side, Difference fall) {
    for (Item item : side.owed) {
      if (fall.volume < 0
          && item.unused == fall.volume
          && item.liesWithin(fall.fromNs, fall.toNs)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Trades that surely lie in the stretch are used before those at its edges. Among them, trades
   * that count for volume come first, because a source need not count the others.
   */
  private static long useOwed(SourceTrades side, Difference difference, long volume) {
    OmittedKinds kinds = side.source.omittedKinds;
    long missing = volume;
    for (int rank = 0; rank < RANKS && missing > 0; rank++) {
      for (Item item : side.owed) {
        KnownTrade trade = item.known;
        if (missing > 0
            && item.unused > 0
            && item.liesWithin(difference.fromNs, difference.toNs)
            && (trade == null ? 0 : rankOf(trade, kinds, difference)) == rank
            && (trade == null || kinds.explains(trade, difference, missing))) {
          missing -= item.use(missing);
          item.usedFromNs = Math.min(item.usedFromNs, difference.fromNs);
        }
      }
    }
    return missing;
  }

  private static int rankOf(KnownTrade trade, OmittedKinds kinds, Difference difference) {
    return kinds.omits(trade.kind)
        ? RANKS - 1
        : (trade.madeNs() <= difference.toNs ? 0 : 2) + (trade.counts ? 0 : 1);
  }

  private long fillFromStandbys(SourceTrades side, Difference difference, long volume, long nowNs) {
    long missing = volume;
    for (SourceTrades standby : account.sides) {
      if (missing <= 0 || standby == side || account.isPinnedAway(standby)) {
        continue;
      }
      List<Item> candidates = new ArrayList<>();
      standby.held.forEach(candidates::add);
      for (Item held : candidates) {
        if (missing > 0 && held.liesWithin(difference.fromNs, difference.toNs)) {
          standby.source.count(TradeRules.FROM_STANDBY);
          account.release(standby, held, nowNs);
          missing = useOwed(side, difference, missing + useOwedCancellations(side, difference));
        }
      }
    }
    return missing;
  }

  /**
   * The source has a trade for part of a gap that it owed, so its volume will not differ by that.
   */
  private static void useOwedGap(SourceTrades side, long volume) {
    long left = volume;
    for (Item item : side.owed) {
      left -= item.known == null && item.unused > 0 ? item.use(left) : 0;
    }
  }
}
