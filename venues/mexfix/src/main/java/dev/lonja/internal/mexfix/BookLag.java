package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Times;

/**
 * Measures how long the gateway has held a book update back. A gateway that has fallen behind gives
 * old updates a fresh SendingTime (52), and only their own times (273) show it. The two times may
 * come from different clocks, so the lag is measured against the least of the last minutes.
 */
final class BookLag {
  static final Rule HELD_BACK =
      new Rule(
          "mexfix_update_held_back",
          "The gateway sent a book update more than a second after it was made. That counts as lateness.");

  private static final long WINDOW_NS = Times.MINUTE;

  private long leastNs = Times.NEVER;
  private long leastBeforeNs = Times.NEVER;
  private long windowEndNs;

  /** Whether a change below the best levels has been seen to move a book's time on. */
  private boolean timesEveryChange;

  /**
   * How much longer than usual an update took to be sent; 0 if that is within a second or unknown.
   * A time that has not moved on may be that of an earlier change.
   */
  long heldBackNs(HeldBook before, Snapshot update, long sentNs) {
    boolean movedOn = update.timeNs > before.timeNs;
    if (movedOn && !timesEveryChange) {
      timesEveryChange = firstChange(before, update) > 0 && differ(before, update);
    }
    if (!movedOn && !(timesEveryChange && update.timeNs == before.timeNs)) {
      return 0;
    }
    long excessNs = excessNs(update.timeNs, sentNs);
    return excessNs > Times.SECOND && (movedOn || differ(before, update)) ? excessNs : 0;
  }

  /** A side with no levels may only have been left out, and so counts as unchanged. */
  private static int firstChange(HeldBook before, Snapshot update) {
    return Math.min(firstChange(before.bids, update.bids), firstChange(before.asks, update.asks));
  }

  private static int firstChange(BookSide before, BookSide after) {
    return after.depth() == 0 ? Integer.MAX_VALUE : after.firstDifference(before);
  }

  private static boolean differ(HeldBook before, Snapshot update) {
    return firstChange(before, update) != Integer.MAX_VALUE;
  }

  private long excessNs(long madeNs, long sentNs) {
    if (sentNs >= windowEndNs) {
      leastBeforeNs = leastNs;
      leastNs = Times.NEVER;
      windowEndNs = sentNs + WINDOW_NS;
    }
    leastNs = Math.min(leastNs, sentNs - madeNs);
    return sentNs - madeNs - Math.min(leastNs, leastBeforeNs);
  }
}
