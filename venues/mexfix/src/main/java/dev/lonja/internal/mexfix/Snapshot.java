package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.PlainLevels;
import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.fix.SideBuilder;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** Reads a Market Data Snapshot (W) whole, in one pass. It is made once and reused. */
final class Snapshot {
  /** MDReqID (262) of the message last read. */
  final RawFields request = new RawFields();

  /** The book that was last read. A side that the message leaves out has no levels. */
  BookSide bids = Levels.EMPTY;

  BookSide asks = Levels.EMPTY;
  long timeNs;

  private final MexFixContracts contracts;
  private final Counter unknownCodes;
  private final SideBuilder bidEntries = new SideBuilder();
  private final SideBuilder askEntries = new SideBuilder();
  private final PlainLevels plainLevels = new PlainLevels(bidEntries, askEntries, 290, 0);
  private final Entry entry = new Entry();

  private @Nullable MexFixFigures figures;
  private int entries;
  private boolean inEntry;
  private long bookTimeNs;

  Snapshot(MexFixContracts contracts, Counter unknownCodes) {
    this.contracts = contracts;
    this.unknownCodes = unknownCodes;
  }

  /** Reads a message, and returns the contract that it is about. */
  MexFixContract read(FixMessage message, long sentNs) {
    MexFixContract contract = null;
    long declared = -1;
    request.clear();
    bidEntries.clear();
    askEntries.clear();
    figures = null;
    entries = 0;
    inEntry = false;
    bookTimeNs = Times.NONE;
    entry.begin('\0');
    while (message.next()) {
      switch (message.tag()) {
        case 269 -> beginEntry(message, sentNs);
        case 270 -> entry.price = message.once(entry.price == Prices.NONE).price();
        case 271 -> entry.size = message.once(entry.size == Sizes.NONE).number();
        case 290 -> entry.position = message.number();
        case 55 -> {
          if (contract != null) {
            throw new BadMessage("tag 55 is repeated");
          }
          contract = contracts.named(message);
        }
        case 262 -> request.add(message);
        case 268 -> declared = message.number();
        default -> entry.readRare(message, sentNs);
      }
    }
    endEntry();
    FixMessage.checkCount(268, declared, entries);
    if (contract == null) {
      throw new BadMessage("tag 55 is missing");
    }
    if (figures != null) {
      figures.dropPlaceholders();
    }
    return contract;
  }

  /** Checks and arranges the book. Returns false if the message had no bid and no offer. */
  boolean readBook(MexFixContract contract, long sentNs) {
    if (lacksBids() && lacksAsks()) {
      return false;
    }
    if (bidEntries.lacksItsTop() || askEntries.lacksItsTop()) {
      throw new BadMessage("a side has no level at position 1 (290)");
    }
    timeNs = bookTimeNs == Times.NONE ? sentNs : bookTimeNs;
    bids = bidEntries.build();
    asks = askEntries.build();
    if (!hasPositions()) {
      boolean rate = contract.isRate || looksLikeRate();
      bids = bidEntries.buildSummed(!rate);
      asks = askEntries.buildSummed(rate);
    }
    return true;
  }

  /** Whether the book had a time of its own (273). */
  boolean isTimed() {
    return bookTimeNs != Times.NONE;
  }

  boolean isEmpty() {
    return entries == 0;
  }

  boolean lacksBids() {
    return !bidEntries.isNamed();
  }

  boolean lacksAsks() {
    return !askEntries.isNamed();
  }

  /** Whether the book last built had a side that was written as an entry of size 0. */
  boolean hasExplicitlyEmptySide() {
    return (bids.depth() == 0 && !lacksBids()) || (asks.depth() == 0 && !lacksAsks());
  }

  /** Whether every level said where it stands (290). */
  boolean hasPositions() {
    return bidEntries.isPlaced() && askEntries.isPlaced();
  }

  /** Without positions: whether the levels, as sent, fit a rate and cannot be prices. */
  private boolean looksLikeRate() {
    boolean bothSides = bids.depth() > 0 && asks.depth() > 0;
    return Rates.runs(bids, true)
        && Rates.runs(asks, false)
        && (!bothSides || bids.price(0) > asks.price(0));
  }

  /** The statistics, if the message had any. */
  @Nullable MexFixFigures figures() {
    return figures;
  }

  private void beginEntry(FixMessage message, long sentNs) {
    endEntry();
    entry.begin(message.code());
    int plain = plainLevels.read(message, sentNs);
    inEntry = plain == 0;
    entries += Math.max(1, plain);
    bookTimeNs = Math.max(bookTimeNs, plainLevels.latestNs());
  }

  private void endEntry() {
    if (!inEntry) {
      if (entry.price != Prices.NONE || entry.size != Sizes.NONE) {
        throw new BadMessage("an entry does not begin with MDEntryType (269)");
      }
    } else if (entry.type == '0' || entry.type == '1') {
      addLevel(entry.type == '0' ? bidEntries : askEntries);
    } else if (MexFixFigures.knows(entry.type)) {
      figures = figures == null ? new MexFixFigures() : figures;
      figures.take(entry);
    } else {
      unknownCodes.increment();
    }
  }

  private void addLevel(SideBuilder side) {
    boolean priced = entry.price != Prices.NONE;
    if (priced ? entry.size == Sizes.NONE : entry.size > 0) {
      throw new BadMessage(
          "entry " + entries + " has no " + (priced ? "size (271)" : "price (270)"));
    }
    side.add(entry.price, priced ? entry.size : 0, entry.orders, entry.position);
    bookTimeNs = Math.max(bookTimeNs, entry.timeNs);
  }
}
