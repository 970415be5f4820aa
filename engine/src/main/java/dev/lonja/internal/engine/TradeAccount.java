package dev.lonja.internal.engine;

import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;

/** One source's side of a {@link TradeLedger}. */
final class TradeAccount {
  /** Some venues give a trade's time only to the second. */
  private static final long TIME_TOLERANCE_NS = 1500 * Times.MILLISECOND;

  final Source source;

  /** Trades that it has and subscribers have not. */
  final TradeQueue held;

  /** Trades that subscribers have and it has not. */
  final TradeQueue owed;

  /** Whether, as a standby, it knows of trades that it does not hold. */
  boolean lossy;

  /** Whether it is chosen, but has yet to reach the published volume. */
  boolean behind;

  private long sessionVolume = Sizes.NONE;

  /** Volume that it counts and another source does not, such as that of strategies' legs. */
  private long surplus;

  TradeAccount(Source source) {
    this.source = source;
    held = new TradeQueue(source);
    owed = new TradeQueue(source);
  }

  void setSessionVolume(long volume) {
    sessionVolume = volume;
  }

  void addSurplus(long size) {
    surplus += size;
  }

  /** Its volume of the day in the measure that the sources share, or {@link Sizes#NONE}. */
  long volume() {
    return shared(sessionVolume);
  }

  /** The same, just after one of its trades. */
  long volumeAfter(Trade trade) {
    return trade.countsForVolume() && trade.size() != Sizes.NONE
        ? shared(trade.sessionVolume())
        : Sizes.NONE;
  }

  /** Whether its trade and another source's are one. */
  boolean isTwin(Trade mine, TradeQueue.Kept theirs) {
    if (mine.price() != theirs.trade.price() || mine.size() != theirs.trade.size()) {
      return false;
    }
    if (mine.venueId() != null && theirs.trade.venueId() != null) {
      return mine.id().equals(theirs.trade.id());
    }
    long myVolume = volumeAfter(mine);
    long theirVolume = theirs.from.volumeAfter(theirs.trade);
    boolean measured = myVolume != Sizes.NONE && theirVolume != Sizes.NONE;
    return measured ? myVolume == theirVolume : mightBeOne(mine, theirs.trade);
  }

  /** Whether nothing but session volumes could tell two trades apart. */
  static boolean mightBeOne(Trade a, Trade b) {
    boolean timed = a.timeNs() != Times.NONE && b.timeNs() != Times.NONE;
    return a.price() == b.price()
        && a.size() == b.size()
        && (a.venueId() == null || b.venueId() == null || a.id().equals(b.id()))
        && (!timed || Math.abs(a.timeNs() - b.timeNs()) < TIME_TOLERANCE_NS);
  }

  private long shared(long volume) {
    return volume < surplus ? Sizes.NONE : volume - surplus;
  }
}
