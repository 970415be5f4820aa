package dev.lonja.internal.engine;

import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;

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

  /** A published gap, with the volume for which no trade has come since. */
  private static final class Announced {
    final SourceTrades side;
    final long fromNs;
    final long toNs;
    long volume;

    Announced(SourceTrades side, long volume, long fromNs, long toNs) {
      this.side = side;
      this.volume = volume;
      this.fromNs = fromNs;
      this.toNs = toNs;
    }
  }

  private final TradeAccount account;
  private final Deque<Announced> announced = new ArrayDeque<>(0);

  VolumeSettlement(TradeAccount account) {
    this.account = account;
  }

  /** Settles the differences that are due, and says when the next is. */
  long settleDue(SourceTrades side, long nowNs) {
    if (side.volumes.differences.isEmpty()) {
      return Times.NEVER;
    }
    long nextNs = Times.NEVER;
    for (VolumeAccount.Difference difference : List.copyOf(side.volumes.differences)) {
      long dueNs = dueNs(side, difference);
      if (nowNs >= dueNs) {
        settle(side, difference, nowNs);
      } else {
        nextNs = Math.min(nextNs, dueNs);
      }
    }
    return nextNs;
  }

  void settleAll(SourceTrades side, long nowNs) {
    while (!side.volumes.differences.isEmpty()) {
      settle(side, side.volumes.differences.getFirst(), nowNs);
    }
  }

  boolean hasAnnounced() {
    return !announced.isEmpty();
  }

  void onAnnounced(SourceTrades side, long volume, long fromNs, long toNs) {
    announced.add(new Announced(side, volume, fromNs, toNs));
    if (announced.size() > MAX_ANNOUNCED) {
      announced.removeFirst();
    }
  }

  /**
   * Whether a gap has announced this trade's volume already. If so, that volume is used up.
   *
   * @param countedEarlier whether the trade's own source had counted it before it reported it
   */
  boolean takeAnnounced(SourceTrades side, KnownTrade trade, boolean countedEarlier) {
    for (Announced gap : announced) {
      long madeNs = trade.madeNs();
      // In a replay, an equal trade of the next second may have been matched in this one's place.
      long slackNs = trade.receivedNs - madeNs > TradeAccount.LAG_NS ? ClockOffset.TOLERANCE_NS : 0;
      boolean within =
          madeNs >= gap.fromNs - ClockOffset.TOLERANCE_NS && madeNs <= gap.toNs + slackNs;
      if (trade.volume > 0
          && trade.volume <= gap.volume
          && (gap.side == side
              ? countedEarlier && (within || trade.timeNs == Times.NONE)
              : within)) {
        gap.volume -= trade.volume;
        useOwedGap(side, trade.volume);
        return true;
      }
    }
    return false;
  }

  /** An owed trade was taken to explain a difference, but its source has now reported it too. */
  void onExplainedWrongly(SourceTrades side, PendingTrades.Item item, long nowNs) {
    var again =
        new VolumeAccount.Difference(
            item.used, SourceTrades.UNEXPLAINED, item.receivedNs - TradeMatcher.NEAR_NS, nowNs);
    again.followsBreak = true;
    side.volumes.explain(-item.used);
    side.volumes.reopen(again);
  }

  /** A source that is not live may still send what it has missed, so its differences wait. */
  private long dueNs(SourceTrades side, VolumeAccount.Difference difference) {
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
    boolean alone =
        account.sides.stream()
            .noneMatch(
                other -> other != side && (other.source.isLive() || other.source.isRecovering()));
    return sinceNs + (alone ? OWN_WAIT_NS : TradeAccount.TWIN_WAIT_NS);
  }

  private void settle(SourceTrades side, VolumeAccount.Difference difference, long nowNs) {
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
    } else if (missing < 0 && !account.explainsFall(side, -missing, nowNs)) {
      side.source.count(TradeRules.FALL);
      side.announcedFall -= missing;
      account.publishGap(side, FELL, difference.fromNs, difference.toNs, Sizes.NONE, nowNs);
    }
  }

  /** A trade that has explained an earlier difference may belong here, and the loss there. */
  private static long earliestLossNs(SourceTrades side, VolumeAccount.Difference difference) {
    long fromNs = difference.fromNs;
    for (PendingTrades.Item item : side.owed) {
      if (item.trade != null && item.liesWithin(difference.fromNs, difference.toNs)) {
        fromNs = Math.min(fromNs, item.usedFromNs);
      }
    }
    return fromNs;
  }

  /** The volume of published cancellations that this difference has in it, and no later one has. */
  private static long useOwedCancellations(SourceTrades side, VolumeAccount.Difference difference) {
    long cancelled = 0;
    boolean exact = isOneCancellation(side, difference);
    for (PendingTrades.Item item : side.owed) {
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
  private static boolean fellInBreak(
      SourceTrades side, PendingTrades.Item cancellation, VolumeAccount.Difference difference) {
    KnownTrade trade = Objects.requireNonNull(cancellation.cancelled);
    boolean missedItsTrade =
        (trade.reportedBy & side.source.bit) == 0 && trade.madeNs() > difference.fromNs;
    return difference.followsBreak
        && (missedItsTrade || cancellation.receivedNs > difference.fromNs + TradeAccount.LAG_NS)
        && cancellation.fromNs <= difference.toNs
        && cancellation.fromNs < side.source.liveSinceNs()
        && !fitsLaterFall(side, cancellation);
  }

  private static boolean fitsLaterFall(SourceTrades side, PendingTrades.Item cancellation) {
    return side.volumes.differences.stream()
        .anyMatch(
            later ->
                later.volume <= cancellation.unused
                    && cancellation.liesWithin(later.fromNs, later.toNs)
                    && (later.volume == cancellation.unused || !isOneCancellation(side, later)));
  }

  /** Whether the volume fell by just the size of a published cancellation of that time. */
  private static boolean isOneCancellation(SourceTrades side, VolumeAccount.Difference fall) {
    for (PendingTrades.Item item : side.owed) {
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
  private static long useOwed(SourceTrades side, VolumeAccount.Difference difference, long volume) {
    long missing = volume;
    for (int rank = 0; rank < RANKS && missing > 0; rank++) {
      for (PendingTrades.Item item : side.owed) {
        if (missing > 0
            && item.unused > 0
            && item.liesWithin(difference.fromNs, difference.toNs)
            && rankOf(item, side, difference) == rank
            && mayExplain(item, side, difference, missing)) {
          if (item.trade != null && !difference.followsBreak && missing == item.unused) {
            side.source.omittedKinds.onCounted(item.trade);
          }
          missing -= item.use(missing);
          item.usedFromNs = Math.min(item.usedFromNs, difference.fromNs);
        }
      }
    }
    return missing;
  }

  /**
   * A trade that the source may not count explains volume only whole, so that it hides no loss. A
   * kind that the source leaves out explains nothing of a break, unless its volume counts that
   * kind.
   */
  private static boolean mayExplain(
      PendingTrades.Item item,
      SourceTrades side,
      VolumeAccount.Difference difference,
      long missing) {
    Trade trade = item.trade;
    OmittedKinds kinds = side.source.omittedKinds;
    if (trade == null || !OmittedKinds.mayBeOmitted(trade) || kinds.reports(trade)) {
      return true;
    }
    return item.unused <= missing
        && (!difference.followsBreak || !kinds.omits(trade) || kinds.counts(trade));
  }

  private static int rankOf(
      PendingTrades.Item item, SourceTrades side, VolumeAccount.Difference difference) {
    Trade trade = item.trade;
    if (trade == null || item.known == null) {
      return 0;
    }
    if (side.source.omittedKinds.omits(trade)) {
      return RANKS - 1;
    }
    boolean inside = item.known.madeNs() <= difference.toNs;
    return (inside ? 0 : 2) + (trade.countsForVolume() ? 0 : 1);
  }

  private long fillFromStandbys(
      SourceTrades side, VolumeAccount.Difference difference, long volume, long nowNs) {
    long missing = volume;
    for (SourceTrades standby : account.sides) {
      if (missing <= 0 || standby == side || account.isPinnedAway(standby)) {
        continue;
      }
      List<PendingTrades.Item> candidates = new ArrayList<>();
      standby.held.forEach(candidates::add);
      for (PendingTrades.Item held : candidates) {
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
    for (PendingTrades.Item item : side.owed) {
      left -= item.trade == null && item.unused > 0 ? item.use(left) : 0;
    }
  }
}
