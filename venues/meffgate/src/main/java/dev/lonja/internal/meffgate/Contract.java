package dev.lonja.internal.meffgate;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** All that the gateway has said of one contract, since each message gives only what changed. */
final class Contract {
  static final int BIDS = 1;
  static final int ASKS = 2;
  static final int BOTH = BIDS | ASKS;

  final InstrumentId id;
  @Nullable Instrument definition;
  @Nullable TradingMode mode;

  /** Whether its definition has come since the last snapshot began. */
  boolean listed;

  /** Whether any message has named it on this trading day. */
  boolean mentioned = true;

  Levels bids = Levels.EMPTY;
  Levels asks = Levels.EMPTY;
  long bookTimeNs;

  /** The sides that have come since the last snapshot began. */
  int namedSides;

  /** The sides that may be wrong until they come again, and why. */
  int doubtfulSides;

  private @Nullable Reason doubt;

  String tradingStatus = "";
  String haltReason = "";
  long lowLimit = Prices.NONE;
  long highLimit = Prices.NONE;
  @Nullable Status status;

  /** Null until its first statistics since the last snapshot began. */
  @Nullable StatisticsBuilder statistics;

  long volume = Sizes.NONE;

  /** The volume that a snapshot last recalled, and when: trades up to there are history. */
  long historyVolume;

  long historyNs = Times.NONE;

  Contract(InstrumentId id) {
    this.id = id;
  }

  /** Forgets whatever the gateway is about to send afresh. */
  void reset() {
    listed = false;
    bids = Levels.EMPTY;
    asks = Levels.EMPTY;
    namedSides = 0;
    doubtfulSides = 0;
    doubt = null;
    tradingStatus = "";
    haltReason = "";
    lowLimit = Prices.NONE;
    highLimit = Prices.NONE;
    status = null;
    statistics = null;
    volume = Sizes.NONE;
  }

  void distrust(Reason why) {
    doubtfulSides = BOTH;
    doubt = why;
  }

  boolean hasBook() {
    return namedSides != 0;
  }

  boolean isStrategy() {
    return definition != null && definition.kind() == Instrument.Kind.STRATEGY;
  }

  Book book() {
    return doubtfulSides == 0 || doubt == null
        ? Book.whole(id, shown(bids), shown(asks), bookTimeNs)
        : Book.doubtful(id, shown(bids), shown(asks), doubt, bookTimeNs);
  }

  /** Except on a strategy, a best price of 0 stands for market orders. */
  private Levels shown(Levels side) {
    if (side.depth() == 0 || side.price(0) != 0 || isStrategy()) {
      return side;
    }
    long[] triples = new long[side.depth() * Levels.STRIDE];
    for (int level = 0; level < side.depth(); level++) {
      triples[level * Levels.STRIDE] = level == 0 ? Prices.NONE : side.price(level);
      triples[level * Levels.STRIDE + 1] = side.size(level);
      triples[level * Levels.STRIDE + 2] = side.orders(level);
    }
    return Levels.wrap(triples);
  }
}
