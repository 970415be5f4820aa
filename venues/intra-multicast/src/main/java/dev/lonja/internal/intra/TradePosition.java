package dev.lonja.internal.intra;

import dev.lonja.internal.model.Times;

/** How far one contract's trades of the day have been read, to find that place in a snapshot. */
final class TradePosition {
  static final long NO_CANCELLATION = Long.MIN_VALUE;

  /** The trades so far. */
  int count;

  /** The number of the latest trade, or 0. */
  int number;

  /** The number of the trade that was cancelled last. */
  long cancelled = NO_CANCELLATION;

  /** Whether a number was passed over, so that a list may hold trades that were not counted. */
  boolean skipped;

  private long timeNs = Times.NONE;

  /** Whether a trade follows those read. Numbers rise, unless a new session starts them again. */
  boolean isBefore(int tradeNumber, long tradeTimeNs) {
    return count == 0 || tradeNumber > number || tradeTimeNs > timeNs;
  }

  void onTrade(int tradeNumber, long tradeTimeNs) {
    if (isBefore(tradeNumber, tradeTimeNs)) {
      count++;
      skipped |= tradeNumber > number + 1L;
      number = tradeNumber;
      timeNs = Math.max(timeNs, tradeTimeNs);
    }
  }

  void onCancellation(int tradeNumber) {
    cancelled = tradeNumber;
  }
}
