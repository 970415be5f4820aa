package dev.lonja.internal.engine;

import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the twin of a trade among another source's trades of one instrument. Venue ids decide where
 * both sources have them. Otherwise price and size must be equal, and the twin is the trade with
 * the same session volume, or else the first in order. Times only rule trades out.
 */
final class TradeMatcher {
  /** Two live sources deliver the same trade within this time of each other. */
  static final long NEAR_NS = 5 * Times.SECOND;

  private static final int MAX_LOOSE_MATCHES = 256;

  /** A published trade that was matched with the first of a source's equal trades. */
  private record LooseMatch(Source source, KnownTrade published) {}

  private final TradeAccounts market;
  private final Deque<LooseMatch> looseMatches = new ArrayDeque<>(0);

  /** The first source's volume less the second source's, at the last sure match. */
  private long volumeOffset;

  /** The two sources for which the volume offset is known, as bits. */
  private long volumeOffsetOf;

  TradeMatcher(TradeAccounts market) {
    this.market = market;
  }

  /** The item that is most likely the same trade, or null. */
  PendingTrades.@Nullable Item twinIn(PendingTrades queue, PendingTrades.Item mine) {
    PendingTrades.Item twin = find(queue, mine);
    KnownTrade known = Objects.requireNonNull(mine.known);
    // If the queue lacks the true twin, a later equal trade stands in, and shows nothing of order.
    if (twin != null
        && (isProven(mine, twin) || !Objects.requireNonNull(twin.known).mayHaveMissed(known))) {
      notePassedOver(queue, twin, known);
    }
    return twin;
  }

  /** Both sources send in order, so a leg or a block before the twin will not be reported. */
  private static void notePassedOver(
      PendingTrades queue, PendingTrades.Item twin, KnownTrade later) {
    for (PendingTrades.Item item : queue) {
      if (item == twin) {
        return;
      }
      if (!item.isPassedOver
          && item.trade != null
          && item.known != null
          && OmittedKinds.mayBeOmitted(item.trade)) {
        item.isPassedOver = true;
        if (!later.mayHaveMissed(item.known) && later.source.omittedKinds.onOmitted(item.trade)) {
          later.source.count(OmittedKinds.OMITTED);
        }
      }
    }
  }

  private PendingTrades.@Nullable Item find(PendingTrades queue, PendingTrades.Item mine) {
    Trade trade = Objects.requireNonNull(mine.trade);
    KnownTrade known = Objects.requireNonNull(mine.known);
    PendingTrades.Item first = null;
    boolean mayBeOmitted = OmittedKinds.mayBeOmitted(trade);
    boolean wouldOvertake = false;
    for (PendingTrades.Item item : queue) {
      if (item.trade == null || item.known == null) {
        continue;
      }
      if (!item.known.hasTermsOf(trade)) {
        // A twin comes in order, so a leg that would overtake a trade has been left out.
        wouldOvertake |=
            mayBeOmitted
                && item.trade.venueId() == null
                && !item.known.source.omittedKinds.reports(trade)
                && item.unused == item.known.size
                && isSameTime(known, item.known)
                && !known.mayHaveMissed(item.known);
        continue;
      }
      boolean numbered = trade.venueId() != null && item.trade.venueId() != null;
      if (!numbered && (wouldOvertake || isOmitted(mine, item) || isOmitted(item, mine))) {
        continue;
      }
      if (numbered) {
        if (item.known == known) {
          return item;
        }
      } else if (isNear(known, item.known)) {
        if (isProven(mine, item)) {
          return item;
        }
        if (first == null && !isRuledOut(mine, item)) {
          first = item;
        }
      } else if (volumeGap(mine, item) == 0 && !clocks(known, item.known).isLearnt()) {
        return item;
      }
    }
    return first;
  }

  /**
   * One source may count a trade or a cancellation that another does not, which moves their volumes
   * apart.
   */
  void onUncountedTrade() {
    volumeOffsetOf = 0;
  }

  /**
   * An equal trade that was ruled out as the twin, although the source's volume has since shown
   * that the source did not miss that trade.
   */
  PendingTrades.@Nullable Item lateTwinIn(
      PendingTrades owed, KnownTrade mine, boolean statesVolume) {
    for (PendingTrades.Item item : owed) {
      KnownTrade theirs = item.known;
      if (theirs != null
          && (item.used == 0 || (statesVolume && isSameTime(mine, theirs)))
          && theirs.price == mine.price
          && theirs.size == mine.size
          && !(theirs.source.numbersItsTrades && mine.source.numbersItsTrades)
          && isNear(mine, theirs)
          && (statesVolume || !mine.mayHaveMissed(theirs))) {
        return item;
      }
    }
    return null;
  }

  /** Learns from a match, and says whether it is sure. Near a hole, order alone is not sure. */
  boolean onMatch(PendingTrades.Item mine, PendingTrades.Item twin) {
    KnownTrade a = Objects.requireNonNull(mine.known);
    KnownTrade b = Objects.requireNonNull(twin.known);
    if (a == b) {
      return true;
    }
    // The other source may leave legs out, and have an equal trade that follows the leg.
    boolean mayBeLeftOut = !b.source.omittedKinds.surelyReports(Objects.requireNonNull(mine.trade));
    noteReported(mine, b.source);
    noteReported(twin, a.source);
    boolean sure = isProven(mine, twin) || !(a.mayHaveMissed(b) || b.mayHaveMissed(a));
    if (a.timeNs != Times.NONE && b.timeNs != Times.NONE && (sure || !clocks(a, b).isLearnt())) {
      market.learnClockOffset(a.source, b.source, signed(a, b, a.timeNs - b.timeNs), a.receivedNs);
    }
    a.isLooselyMatched = !sure;
    if (mayBeLeftOut || (!sure && b.mayHaveMissed(a))) {
      looseMatches.add(new LooseMatch(a.source, b));
      if (looseMatches.size() > MAX_LOOSE_MATCHES) {
        looseMatches.removeFirst();
      }
    }
    if (sure && volumeOf(mine) != Sizes.NONE && volumeOf(twin) != Sizes.NONE) {
      volumeOffset = signed(a, b, volumeOf(mine) - volumeOf(twin));
      volumeOffsetOf = a.source.bit | b.source.bit;
    }
    return sure;
  }

  /** Whether subscribers may have this trade already, and lack an earlier one that equals it. */
  boolean mayBeSwapped(KnownTrade trade) {
    for (LooseMatch match : looseMatches) {
      KnownTrade published = match.published;
      if (match.source == trade.source
          && published.price == trade.price
          && published.size == trade.size
          && isSameTime(trade, published)) {
        return true;
      }
    }
    return false;
  }

  /** Whether two trades were made at the same time, as far as their sources' clocks can tell. */
  boolean isSameTime(KnownTrade a, KnownTrade b) {
    ClockOffset clocks = clocks(a, b);
    boolean timed = a.timeNs != Times.NONE && b.timeNs != Times.NONE;
    return (timed && clocks.allows(signed(a, b, a.timeNs - b.timeNs)))
        || (!(timed && clocks.isLearnt())
            && Math.abs(a.madeNs() - b.madeNs()) < ClockOffset.TOLERANCE_NS);
  }

  /** Whether two trades were made at exactly the same time, by a learnt offset. */
  boolean isExactlySameTime(KnownTrade a, KnownTrade b) {
    ClockOffset clocks = clocks(a, b);
    return (clocks.isExact() || !clocks.isLearnt())
        && a.timeNs % Times.SECOND != 0
        && clocks.equalsExactly(signed(a, b, a.timeNs - b.timeNs));
  }

  /** Whether a trade is a leg or a block that the other trade's source has not reported. */
  private boolean isOmitted(PendingTrades.Item item, PendingTrades.Item other) {
    Trade trade = Objects.requireNonNull(item.trade);
    KnownTrade a = Objects.requireNonNull(item.known);
    KnownTrade b = Objects.requireNonNull(other.known);
    return OmittedKinds.mayBeOmitted(trade)
        && (item.isPassedOver
            || b.source.omittedKinds.omits(trade)
            || (clocks(a, b).isLearnt() && !isSameTime(a, b)));
  }

  private static void noteReported(PendingTrades.Item item, Source by) {
    if (item.trade != null && OmittedKinds.mayBeOmitted(item.trade)) {
      by.omittedKinds.onReported(item.trade);
    }
  }

  private boolean isNear(KnownTrade a, KnownTrade b) {
    return Math.abs(a.madeNs() - b.madeNs()) < NEAR_NS || isSameTime(a, b);
  }

  private boolean isProven(PendingTrades.Item mine, PendingTrades.Item item) {
    KnownTrade a = Objects.requireNonNull(mine.known);
    KnownTrade b = Objects.requireNonNull(item.known);
    return volumeGap(mine, item) == 0 || isExactlySameTime(a, b);
  }

  /** Where a source may have missed a trade, an equal trade need not be the twin. */
  private boolean isRuledOut(PendingTrades.Item mine, PendingTrades.Item item) {
    KnownTrade a = Objects.requireNonNull(mine.known);
    KnownTrade b = Objects.requireNonNull(item.known);
    if (!(a.mayHaveMissed(b) || b.mayHaveMissed(a))) {
      return false;
    }
    ClockOffset clocks = clocks(a, b);
    if (a.timeNs != Times.NONE && b.timeNs != Times.NONE && clocks.isLearnt()) {
      boolean exact = clocks.isExact() && a.timeNs % Times.SECOND != 0;
      if (exact || !clocks.allows(signed(a, b, a.timeNs - b.timeNs))) {
        return true;
      }
    }
    return volumeOffsetOf == (a.source.bit | b.source.bit)
        && volumeGap(mine, item) != Long.MAX_VALUE;
  }

  /** How far the two session volumes are from agreeing; the largest long if either is unknown. */
  private long volumeGap(PendingTrades.Item mine, PendingTrades.Item item) {
    if (volumeOf(mine) == Sizes.NONE || volumeOf(item) == Sizes.NONE) {
      return Long.MAX_VALUE;
    }
    KnownTrade a = Objects.requireNonNull(mine.known);
    KnownTrade b = Objects.requireNonNull(item.known);
    long offset = volumeOffsetOf == (a.source.bit | b.source.bit) ? volumeOffset : 0;
    return signed(a, b, volumeOf(mine) - volumeOf(item)) - offset;
  }

  private ClockOffset clocks(KnownTrade a, KnownTrade b) {
    return market.clockOffset(a.source, b.source);
  }

  private static long volumeOf(PendingTrades.Item item) {
    Trade trade = item.trade;
    return trade != null && trade.countsForVolume() ? trade.sessionVolume() : Sizes.NONE;
  }

  /** Turns "a less b" into "the first source less the second", in a fixed order of sources. */
  private static long signed(KnownTrade a, KnownTrade b, long difference) {
    return a.source.bit < b.source.bit ? difference : -difference;
  }
}
