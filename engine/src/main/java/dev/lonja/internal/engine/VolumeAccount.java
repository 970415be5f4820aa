package dev.lonja.internal.engine;

import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Compares the session volume that one source states for one instrument with the trades that the
 * same source reports. A statement may come before or after its trade, so a difference is kept
 * until a later message evens it out, or until it has lasted.
 */
final class VolumeAccount {
  private static final int MAX_DIFFERENCES = 256;
  private static final long APART_NS = 500 * Times.MILLISECOND;

  /** Volume that the source has stated and its trades do not explain. It may be negative. */
  static final class Difference {
    final Reason reason;
    long fromNs;
    long toNs;
    long volume;

    /** Whether it was found at the first look after a break. */
    boolean followsBreak;

    /** Whether the stated volume fell, which later trades do not even out. */
    boolean isFall;

    /** Whether it is a trade whose volume is yet to be stated, and so explains nothing earlier. */
    boolean awaitsVolume;

    /** Whether the stated volume changed. If not, a trade simply was not counted. */
    boolean volumeMoved = true;

    /** Volume that other sources published in its stretch of time, too long ago to be matched. */
    long publishedBefore;

    /** The unchanged last trade, which would explain the difference if it was made again. */
    @Nullable Trade equalFill;

    Difference(long volume, Reason reason, long fromNs, long toNs) {
      this.volume = volume;
      this.reason = reason;
      this.fromNs = fromNs;
      this.toNs = toNs;
    }
  }

  /** Oldest first. */
  final Deque<Difference> differences = new ArrayDeque<>(1);

  /** The first volume of the day that was stated, which is history; or {@link Sizes#NONE}. */
  long baseline = Sizes.NONE;

  /** When the volume was last stated. */
  long statedNs;

  private long stated = Sizes.NONE;
  private long explained;
  private long unexplained;

  /** The difference that the last trade seemed to explain, until the next statement. */
  private @Nullable Difference taken;

  private long takenVolume;

  boolean hasBaseline() {
    return baseline != Sizes.NONE;
  }

  /** The last statement, carried forward by the trades and cancellations since. */
  long volume() {
    return explained + unexplained;
  }

  /** The volume that the baseline, the trades and the settled differences add up to. */
  long explained() {
    return explained;
  }

  /** The volume of the falls that have not been settled. */
  long fallen() {
    long fallen = 0;
    if (!differences.isEmpty()) {
      for (Difference difference : differences) {
        fallen -= difference.isFall ? difference.volume : 0;
      }
    }
    return fallen;
  }

  /**
   * Whether an update had stated volume by this time for which no trade has come or is expected.
   */
  boolean hasUnexplainedRiseBy(long timeNs) {
    for (Difference difference : differences) {
      if (difference.volume > 0
          && !difference.followsBreak
          && difference.equalFill == null
          && difference.toNs <= timeNs) {
        return true;
      }
    }
    return false;
  }

  long stated() {
    return stated;
  }

  /** The volume that was missed during breaks, and that no gap has announced yet. */
  long missedInBreaks() {
    long missed = 0;
    for (Difference difference : differences) {
      missed += difference.followsBreak ? Math.max(0, difference.volume) : 0;
    }
    return missed;
  }

  /** Counts from this volume, with no difference outstanding. */
  void restart(long volume, long nowNs) {
    differences.clear();
    taken = null;
    baseline = volume;
    stated = volume;
    explained = Math.max(0, volume);
    unexplained = 0;
    statedNs = nowNs;
  }

  /** Takes the first statement. The trades that came before it are no part of the baseline. */
  void begin(long volume, long nowNs) {
    long seen = explained;
    restart(volume, nowNs);
    baseline = Math.max(0, volume - seen);
  }

  /** Takes whatever the trades do not explain of this volume as history. */
  void rebase(long volume) {
    baseline = Math.max(0, baseline + volume - explained);
    differences.clear();
    explained = volume;
    unexplained = 0;
  }

  /** Adds a trade whose statement follows at once. */
  void explain(long volume) {
    explained += volume;
  }

  /** Adds a trade or a cancellation that comes with no statement. Its statement may have come. */
  void add(long volume) {
    explained += volume;
    taken = null;
    for (Iterator<Difference> each = differences.descendingIterator(); each.hasNext(); ) {
      Difference last = each.next();
      if (!last.followsBreak && volume != 0 && last.volume / volume >= 1) {
        reduce(last, volume);
        taken = volume > 0 ? last : null;
        takenVolume = volume;
        if (last.volume == 0) {
          each.remove();
        }
        return;
      }
    }
  }

  /**
   * Takes a statement.
   *
   * @param found the difference between the statement and {@link #volume}, which may be 0
   * @param inOrder whether it is newer than the statement before, as a replay need not be
   * @param withTrade whether a new trade came with it, which may be older than a snapshot
   * @return whether some of the difference is left after earlier differences were evened out
   */
  boolean state(long volume, Difference found, boolean inOrder, boolean withTrade) {
    found.isFall = inOrder && volume < stated && found.volume < 0;
    found.volumeMoved = volume != stated;
    stated = volume;
    statedNs = found.toNs;
    if (taken != null && found.volume == takenVolume) {
      // The last trade has its own statement here, so it did not explain the earlier difference.
      found.fromNs = Math.min(found.fromNs, taken.fromNs);
    }
    taken = found.volume == 0 ? taken : null;
    for (Difference last = differences.peekLast();
        last != null && evensOut(found, last, withTrade);
        last = differences.peekLast()) {
      long common =
          Long.signum(last.volume) * Math.min(Math.abs(last.volume), Math.abs(found.volume));
      reduce(last, common);
      found.volume += common;
      if (last.volume == 0) {
        differences.removeLast();
      }
    }
    if (found.volume != 0) {
      open(found);
    }
    return found.volume != 0;
  }

  /** Keeps a difference until it is settled. Past the limit, it joins the newest difference. */
  void open(Difference difference) {
    unexplained += difference.volume;
    if (differences.size() < MAX_DIFFERENCES) {
      differences.add(difference);
      return;
    }
    Difference last = differences.getLast();
    last.volume += difference.volume;
    last.publishedBefore += difference.publishedBefore;
    last.toNs = difference.toNs;
    last.equalFill = null;
  }

  /** Keeps an old difference again, behind those that the next statement may even out. */
  void reopen(Difference difference) {
    if (differences.size() < MAX_DIFFERENCES) {
      unexplained += difference.volume;
      differences.addFirst(difference);
    } else {
      open(difference);
    }
  }

  /** Closes a difference that has been explained or announced. */
  void settle(Difference difference) {
    differences.remove(difference);
    unexplained -= difference.volume;
    explained += difference.volume;
  }

  private static boolean evensOut(Difference found, Difference last, boolean withTrade) {
    // Two moves of unequal size that lie apart are no halves of one trade, as after a cancellation.
    boolean unrelated =
        found.volumeMoved
            && last.volumeMoved
            && !last.followsBreak
            && found.volume != -last.volume
            && found.toNs - last.toNs > APART_NS
            && (withTrade || last.volume < 0);
    return !unrelated
        && Long.signum(found.volume) * Long.signum(last.volume) < 0
        && !last.isFall
        && !found.awaitsVolume
        && (!found.isFall || (withTrade && last.followsBreak));
  }

  private void reduce(Difference difference, long volume) {
    difference.volume -= volume;
    difference.equalFill = null;
    unexplained -= volume;
  }
}
