package dev.lonja.internal.engine;

import dev.lonja.internal.engine.PendingTrades.Item;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Finds the twin of a trade among another source's trades of one instrument. Venue ids decide where
 * both sources have them. Otherwise price and size must be equal, and the twin is the trade with
 * the same session volume, or else the first in order whose time fits.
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
  @Nullable Item twinIn(PendingTrades queue, KnownTrade mine) {
    Item twin = queue.isEmpty() ? null : find(queue, mine);
    // If the queue lacks the true twin, a later equal trade stands in, and shows nothing of order.
    if (twin != null && (!twin.trade().mayHaveMissed(mine) || isProven(mine, twin.trade()))) {
      notePassedOver(queue, twin, mine);
    }
    return twin;
  }

  /** Both sources send in order, so a leg or a block before the twin will not be reported. */
  private static void notePassedOver(PendingTrades queue, Item twin, KnownTrade later) {
    for (Item item : queue) {
      KnownTrade passed = item.known;
      if (item == twin) {
        return;
      }
      if (passed != null && !item.isPassedOver && OmittedKinds.mayBeOmitted(passed.kind)) {
        item.isPassedOver = true;
        if (!later.mayHaveMissed(passed) && later.source.omittedKinds.onOmitted(passed.kind)) {
          later.source.count(OmittedKinds.OMITTED);
        }
      }
    }
  }

  private @Nullable Item find(PendingTrades queue, KnownTrade mine) {
    Item first = null;
    boolean wouldOvertake = false;
    for (Item item : queue) {
      KnownTrade theirs = item.known;
      if (theirs == mine) {
        return item;
      }
      if (theirs == null || (mine.isNumbered && theirs.isNumbered)) {
        continue;
      }
      boolean equal = theirs.hasTermsOf(mine);
      // A twin comes in order, so a leg that would overtake a trade has been left out.
      wouldOvertake |=
          !equal
              && !theirs.source.omittedKinds.reports(mine.kind)
              && item.unused == theirs.size
              && isSameTime(mine, theirs)
              && !mine.mayHaveMissed(theirs);
      if (!equal
          || wouldOvertake
          || item.isPassedOver
          || isOmitted(mine, theirs)
          || isOmitted(theirs, mine)) {
        continue;
      }
      if (isNear(mine, theirs) || (item.used == 0 && isNextInOrder(mine, theirs))) {
        if (isProven(mine, theirs)) {
          return item;
        }
        boolean better =
            first == null || (isSameTime(mine, theirs) && !isSameTime(mine, first.trade()));
        first = better && !isRuledOut(mine, theirs) ? item : first;
      } else if (volumeGap(mine, theirs) == 0 && !clocks(mine, theirs).isLearnt()) {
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
  @Nullable Item lateTwinIn(PendingTrades owed, KnownTrade mine, boolean statesVolume) {
    for (Item item : owed) {
      KnownTrade theirs = item.known;
      if (theirs != null
          && (item.used == 0 || (statesVolume && isSameTime(mine, theirs)))
          && theirs.hasTermsOf(mine)
          && !(theirs.source.numbersItsTrades && mine.source.numbersItsTrades)
          && isNear(mine, theirs)
          && (statesVolume || !mine.mayHaveMissed(theirs))) {
        return item;
      }
    }
    return null;
  }

  /**
   * Learns from a match of a trade with its published twin, and says whether it is sure. Near a
   * hole, order alone is not sure.
   */
  boolean onMatch(KnownTrade a, KnownTrade b) {
    if (a == b) {
      return true;
    }
    // The other source may leave legs out, and have an equal trade that follows the leg.
    boolean mayBeLeftOut = !b.source.omittedKinds.reports(a.kind);
    b.source.omittedKinds.onReported(a.kind);
    a.source.omittedKinds.onReported(b.kind);
    boolean proven = isProven(a, b);
    boolean sure = proven || !(a.mayHaveMissed(b) || b.mayHaveMissed(a));
    // A time in whole seconds may seem later than the hole in which the trade was made. One wrong
    // match then shifts the matches of all the equal trades after it.
    boolean mayBeEarlier = !proven && (a.madeNs() < b.holeEndNs + Times.SECOND || mayBeSwapped(a));
    if (a.timeNs != Times.NONE && b.timeNs != Times.NONE && (sure || !clocks(a, b).isLearnt())) {
      market.learnClockOffset(a.source, b.source, signed(a, b, a.timeNs - b.timeNs), a.receivedNs);
    }
    a.isLooselyMatched = !sure;
    if (mayBeLeftOut || mayBeEarlier) {
      looseMatches.add(new LooseMatch(a.source, b));
    }
    LooseMatch oldest = looseMatches.peekFirst();
    if (looseMatches.size() > MAX_LOOSE_MATCHES
        || (oldest != null
            && oldest.source == a.source
            && a.madeNs() - oldest.published.madeNs() > 2 * NEAR_NS)) {
      looseMatches.removeFirst();
    }
    if (sure && a.sessionVolume != Sizes.NONE && b.sessionVolume != Sizes.NONE) {
      volumeOffset = signed(a, b, a.sessionVolume - b.sessionVolume);
      volumeOffsetOf = a.source.bit | b.source.bit;
    }
    return sure;
  }

  /** Whether subscribers may have this trade already, and lack an earlier one that equals it. */
  boolean mayBeSwapped(KnownTrade trade) {
    for (LooseMatch match : looseMatches) {
      KnownTrade published = match.published;
      if (match.source == trade.source
          && published.hasTermsOf(trade)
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
  private boolean isOmitted(KnownTrade a, KnownTrade b) {
    return OmittedKinds.mayBeOmitted(a.kind)
        && (b.source.omittedKinds.omits(a.kind) || (clocks(a, b).isLearnt() && !isSameTime(a, b)));
  }

  private boolean isNear(KnownTrade a, KnownTrade b) {
    return Math.abs(a.madeNs() - b.madeNs()) < NEAR_NS || isSameTime(a, b);
  }

  /** Until a first match, a source's times may be those of a backlog, so order alone decides. */
  private boolean isNextInOrder(KnownTrade a, KnownTrade b) {
    return !clocks(a, b).isLearnt() && !a.mayHaveMissed(b) && !b.mayHaveMissed(a);
  }

  private boolean isProven(KnownTrade a, KnownTrade b) {
    return volumeGap(a, b) == 0 || isExactlySameTime(a, b);
  }

  /** Where a source may have missed a trade, an equal trade need not be the twin. */
  private boolean isRuledOut(KnownTrade a, KnownTrade b) {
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
    return volumeOffsetOf == (a.source.bit | b.source.bit) && volumeGap(a, b) != Long.MAX_VALUE;
  }

  /** How far the two session volumes are from agreeing; the largest long if either is unknown. */
  private long volumeGap(KnownTrade a, KnownTrade b) {
    if (a.sessionVolume == Sizes.NONE || b.sessionVolume == Sizes.NONE) {
      return Long.MAX_VALUE;
    }
    long offset = volumeOffsetOf == (a.source.bit | b.source.bit) ? volumeOffset : 0;
    return signed(a, b, a.sessionVolume - b.sessionVolume) - offset;
  }

  private ClockOffset clocks(KnownTrade a, KnownTrade b) {
    return market.clockOffset(a.source, b.source);
  }

  /** Turns "a less b" into "the first source less the second", in a fixed order of sources. */
  private static long signed(KnownTrade a, KnownTrade b, long difference) {
    return a.source.bit < b.source.bit ? difference : -difference;
  }
}
