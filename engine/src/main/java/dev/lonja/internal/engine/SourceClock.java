package dev.lonja.internal.engine;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;

/**
 * Translates one source's times to Lonja's clock, without trusting either clock. The offset is the
 * shortest recent delay between a time that the venue wrote and its arrival. Trades have an offset
 * of their own, because a venue may stamp them with another clock than its messages.
 */
final class SourceClock {
  private static final long WINDOW_NS = Times.MINUTE;

  /** The shortest delay of this window and the window before, so that a step is forgotten. */
  private static final class Offset {
    private long currentNs = Times.NEVER;
    private long previousNs = Times.NEVER;
    private long windowEndNs;

    void sample(long venueNs, long nowNs) {
      if (nowNs >= windowEndNs) {
        previousNs = currentNs;
        currentNs = Times.NEVER;
        windowEndNs = nowNs + WINDOW_NS;
      }
      currentNs = Math.min(currentNs, nowNs - venueNs);
    }

    /** The offset, or {@link Times#NEVER} before the first sample. */
    long leastNs() {
      return Math.min(currentNs, previousNs);
    }

    long translate(long venueNs, long receivedNs) {
      return venueNs == Times.NONE || currentNs == Times.NEVER
          ? receivedNs
          : Math.min(receivedNs, venueNs + leastNs());
    }
  }

  private final Offset messages = new Offset();
  private final Offset books = new Offset();
  private final Offset trades = new Offset();

  /** Of the trades that set the last price. Others, such as blocks, may be reported hours late. */
  private final Offset promptTrades = new Offset();

  /** A live source has sent a message with this time. */
  void onMessage(long venueNs, long nowNs) {
    if (venueNs != Times.NONE) {
      messages.sample(venueNs, nowNs);
    }
  }

  /** A live source has sent a book with this time, which stands in for the time of a message. */
  void onBook(long venueNs, long nowNs) {
    if (venueNs != Times.NONE) {
      books.sample(venueNs, nowNs);
    }
  }

  /** A live source has sent a new trade. */
  void onTrade(Trade trade, long nowNs) {
    if (trade.timeNs() != Times.NONE) {
      trades.sample(trade.timeNs(), nowNs);
      if (trade.setsLast() && trade.corrects() == null) {
        promptTrades.sample(trade.timeNs(), nowNs);
      }
    }
  }

  /** The trade with the offset of the venue's clock, if that clock is wrong. */
  Trade dated(Trade trade) {
    long offsetNs = promptTrades.leastNs();
    if (offsetNs == Times.NEVER) {
      offsetNs = Math.min(messages.leastNs(), books.leastNs());
    }
    return offsetNs == Times.NEVER ? trade : trade.withClockOffset(offsetNs);
  }

  /** When a message was sent, on Lonja's clock. It is never after the message's arrival. */
  long sentNs(long venueNs, long receivedNs) {
    return (messages.currentNs == Times.NEVER ? books : messages).translate(venueNs, receivedNs);
  }

  /** When a trade was made, on Lonja's clock. It is never after the trade's arrival. */
  long madeNs(long venueNs, long receivedNs) {
    return trades.currentNs == Times.NEVER
        ? sentNs(venueNs, receivedNs)
        : trades.translate(venueNs, receivedNs);
  }
}
