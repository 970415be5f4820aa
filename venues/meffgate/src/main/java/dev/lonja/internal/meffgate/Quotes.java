package dev.lonja.internal.meffgate;

import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.PlainLevels;
import dev.lonja.internal.fix.SideBuilder;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** The one pass over a W that a book needs. It is reused, and allocates nothing. */
final class Quotes {
  private static final char NO_ENTRY = '\uffff';

  private final MeffGateContracts contracts;
  private final VenueClock clock;
  private final SideBuilder bidEntries = new SideBuilder();
  private final SideBuilder askEntries = new SideBuilder();
  private final PlainLevels plainLevels = new PlainLevels(bidEntries, askEntries, 1023, 0);

  BookSide bids = Levels.EMPTY;
  BookSide asks = Levels.EMPTY;
  int namedSides;
  long timeNs;
  boolean isRfq;
  boolean hasOtherEntries;
  @Nullable TradingMode mode;

  Quotes(MeffGateContracts contracts, VenueClock clock) {
    this.contracts = contracts;
    this.clock = clock;
  }

  /** Reads and checks the message, changes nothing, and returns its contract. */
  MeffGateContract read(FixMessage message, Stamp stamp) {
    clear();
    MeffGateContract contract = null;
    long declared = -1;
    int found = 0;
    char type = NO_ENTRY;
    long price = Prices.NONE;
    long size = Sizes.NONE;
    long orders = Sizes.NONE;
    long position = SideBuilder.NO_POSITION;
    while (message.next()) {
      switch (message.tag()) {
        case 269 -> {
          endEntry(type, price, size, orders, position);
          int plain = readPlainLevels(message);
          mode = found == 0 && plain > 0 ? TradingMode.of(plainLevels.firstSession()) : mode;
          type = plain == 0 ? message.code() : NO_ENTRY;
          found += Math.max(1, plain);
          price = Prices.NONE;
          size = Sizes.NONE;
          orders = Sizes.NONE;
          position = SideBuilder.NO_POSITION;
        }
        case 270 -> price = message.once(price == Prices.NONE && found > 0).price();
        case 271 -> size = message.once(size == Sizes.NONE && found > 0).number();
        case 346 -> orders = message.number();
        case 1023 -> position = message.number();
        case 273 -> timeNs = Math.max(timeNs, clock.timeNs(message));
        case 336 -> mode = found == 1 ? TradingMode.of(message) : mode;
        case 55 -> contract = contracts.obtain(message);
        case 268 -> declared = message.number();
        case 1180 -> stamp.readId(message);
        case 1181 -> stamp.readNumber(message);
        case 1500 -> isRfq = true;
        default -> {}
      }
    }
    endEntry(type, price, size, orders, position);
    FixMessage.checkCount(268, declared, found);
    if (contract == null) {
      throw new BadMessage("tag 55 is missing");
    }
    finish();
    return contract;
  }

  /** Whether the message changes a side that the contract has had since the snapshot began. */
  boolean changes(MeffGateContract contract) {
    int again = namedSides & contract.namedSides;
    return ((again & MeffGateContract.BIDS) != 0 && differs(bids, contract.bids))
        || ((again & MeffGateContract.ASKS) != 0 && differs(asks, contract.asks));
  }

  /** Whether the sides are of a mode for cross trades, while the contract has an order book. */
  boolean areOfCrossBeside(MeffGateContract contract) {
    return mode != null
        && mode.use() == TradingMode.Use.CROSS
        && namedSides != 0
        && contract.mode != null
        && contract.mode.use().compareTo(TradingMode.Use.CROSS) < 0;
  }

  /**
   * Replaces the sides that the message names, and publishes the book.
   *
   * @param awaitsChange whether {@link #changes} may yet be asked about the contract
   */
  void applyTo(MeffGateContract contract, boolean awaitsChange) {
    Reason blindness = contracts.blindness();
    if (blindness != null && !contract.hasBook()) {
      contract.distrust(blindness);
    }
    boolean hasBids = (namedSides & MeffGateContract.BIDS) != 0;
    boolean hasAsks = (namedSides & MeffGateContract.ASKS) != 0;
    if (hasBids) {
      contract.bids = kept(bids, contract.bids, awaitsChange);
    }
    if (hasAsks) {
      contract.asks = kept(asks, contract.asks, awaitsChange);
    }
    contract.namedSides |= namedSides == 0 ? MeffGateContract.BOTH : namedSides;
    contract.doubtfulSides &= ~namedSides;
    contract.bookTimeNs = timeNs;
    contracts.publish(
        contract,
        hasBids || namedSides == 0 ? bids : null,
        hasAsks || namedSides == 0 ? asks : null);
  }

  /** What a best price of 0 means depends on the contract's definition, which may come later. */
  static boolean beginsAtZero(BookSide side) {
    return side.depth() > 0 && side.price(0) == 0;
  }

  private static @Nullable LevelBuffer kept(
      BookSide side, @Nullable LevelBuffer before, boolean awaitsChange) {
    if (!awaitsChange && !beginsAtZero(side)) {
      return null;
    }
    LevelBuffer kept = before != null ? before : new LevelBuffer();
    kept.set(side);
    return kept;
  }

  private static boolean differs(BookSide side, @Nullable BookSide before) {
    return !side.hasLevelsOf(before != null ? before : Levels.EMPTY);
  }

  private int readPlainLevels(FixMessage message) {
    int count = plainLevels.read(message, clock.writtenNs());
    if (plainLevels.latestNs() != Times.NONE) {
      timeNs = Math.max(timeNs, clock.toUtc(plainLevels.latestNs()));
    }
    return count;
  }

  private void clear() {
    bidEntries.clear();
    askEntries.clear();
    timeNs = Times.NONE;
    isRfq = false;
    hasOtherEntries = false;
    mode = null;
  }

  private void finish() {
    bids = bidEntries.build();
    asks = askEntries.build();
    namedSides =
        (bidEntries.isNamed() ? MeffGateContract.BIDS : 0)
            | (askEntries.isNamed() ? MeffGateContract.ASKS : 0);
    if (bidEntries.lacksItsTop() || askEntries.lacksItsTop()) {
      throw new BadMessage("a side is not whole: it has no MDPriceLevel (1023) of 1");
    }
    isRfq |= namedSides != 0 && mode != null && mode.use() == TradingMode.Use.RFQ;
  }

  private void endEntry(char type, long price, long size, long orders, long position) {
    if (type == '0' || type == '1') {
      if (size == Sizes.NONE) {
        throw new BadMessage("a bid or offer has no MDEntrySize (271)");
      }
      if (price == Prices.NONE && size != 0) {
        throw new BadMessage("a bid or offer has no MDEntryPx (270)");
      }
      (type == '0' ? bidEntries : askEntries).add(price, size, orders, position);
    } else if (type == 'E' || type == 'F') {
      isRfq = true;
    } else if (type != NO_ENTRY) {
      hasOtherEntries = true;
    }
  }
}
