package dev.lonja.internal.engine;

import dev.lonja.internal.engine.TradeQueue.Kept;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import org.jspecify.annotations.Nullable;

/** One source's side of a {@link TradeLedger}. */
final class TradeAccount {
  /** Some venues give a trade's time only to the second. */
  static final long TIME_TOLERANCE_NS = 1500 * Times.MILLISECOND;

  final Source source;

  /** Trades that it has and subscribers have not. */
  final TradeQueue held;

  /** Trades that subscribers have and it has not. */
  final TradeQueue owed;

  /** The latest trades that subscribers have from another source, and that it has had too. */
  final TradeQueue matched;

  /** When, as a standby, it last knew of a loss that its volume does not show. */
  long lossNs;

  /** When, as a standby, it last knew of any loss. */
  long holeNs;

  /** The venue's time of the last owed trade for which there was no room. */
  long forgottenNs = Times.NONE;

  /** Whether it is chosen, but has yet to reach the published volume. */
  boolean behind;

  private long sessionVolume = Sizes.NONE;

  /** Volume that it counts and another source does not, such as that of strategies' legs. */
  private long surplus;

  TradeAccount(Source source) {
    this.source = source;
    held = new TradeQueue(source);
    owed = new TradeQueue(source);
    matched = new TradeQueue(source);
  }

  void clear() {
    held.takeAll();
    owed.takeAll();
    matched.takeAll();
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

  /** The trade of another source that this one most likely is, if any could be. */
  @Nullable Kept twinIn(TradeQueue queue, Trade mine) {
    if (queue.isEmpty()) {
      return null;
    }
    Kept proven = queue.find(theirs -> isProvenTwin(mine, theirs));
    return proven != null ? proven : queue.find(theirs -> mightBeOne(mine, theirs.trade));
  }

  /** Whether ids or session volumes show its trade and another source's to be one. */
  boolean isProvenTwin(Trade mine, Kept theirs) {
    if (mine.price() != theirs.trade.price() || mine.size() != theirs.trade.size()) {
      return false;
    }
    if (mine.venueId() != null && theirs.trade.venueId() != null) {
      return mine.id().equals(theirs.trade.id());
    }
    return volumeAfter(mine) != Sizes.NONE
        && volumeAfter(mine) == theirs.from.volumeAfter(theirs.trade);
  }

  /** By how much its volume after a trade exceeds that of the twin; 0 if either is unknown. */
  long driftFrom(Trade mine, Kept theirs) {
    long myVolume = volumeAfter(mine);
    long theirVolume = theirs.from.volumeAfter(theirs.trade);
    return myVolume == Sizes.NONE || theirVolume == Sizes.NONE ? 0 : myVolume - theirVolume;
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
    return volume == Sizes.NONE || volume < surplus ? Sizes.NONE : volume - surplus;
  }
}
