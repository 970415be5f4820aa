package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.InstrumentIds;
import dev.lonja.internal.fix.SymbolTable;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import java.time.LocalDate;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** The contracts of a session, by symbol. */
final class MeffGateContracts {
  /** The symbol of a message that is about no one contract. */
  static final String NO_SYMBOL = "[N/A]";

  private static final Reason ENDED =
      new Reason(Reason.Code.NEW_SESSION, "only one side of this book has come since midnight");

  final String market;

  private final EventSink sink;
  private final InstrumentIds ids;
  private final SymbolTable<MeffGateContract> table;
  private final LevelBuffer shownBids = new LevelBuffer();
  private final LevelBuffer shownAsks = new LevelBuffer();
  private @Nullable Reason blindness;

  MeffGateContracts(String market, EventSink sink) {
    this.market = market;
    this.sink = sink;
    ids = new InstrumentIds(market, sink);
    table = new SymbolTable<>(symbol -> new MeffGateContract(ids.claim(symbol)));
  }

  /** The contract whose symbol is the current field. */
  MeffGateContract obtain(FixMessage field) {
    if (field.is(NO_SYMBOL)) {
      throw field.invalid("the symbol of a contract");
    }
    MeffGateContract contract = table.obtain(field);
    contract.mentioned = true;
    return contract;
  }

  InstrumentId idOf(FixMessage field) {
    MeffGateContract contract = table.find(field);
    return contract != null ? contract.id : InstrumentId.of(market, field.text());
  }

  Collection<MeffGateContract> all() {
    return table.values();
  }

  /** Why a side absent from a contract's first book may not be empty; null if it is empty. */
  @Nullable Reason blindness() {
    return blindness;
  }

  void setBlindness(@Nullable Reason why) {
    blindness = why;
  }

  /** The gateway is about to send everything afresh. */
  void reset(Reason why) {
    all().forEach(MeffGateContract::reset);
    blindness = null;
    sink.publish(new BooksVoided(why));
  }

  /** Any book may have missed a message. */
  void distrustAll(Reason why) {
    all().stream().filter(MeffGateContract::hasBook).forEach(contract -> contract.distrust(why));
    blindness = why;
    sink.publish(new BooksVoided(why));
  }

  void distrust(MeffGateContract contract, Reason why) {
    contract.distrust(why);
    if (contract.hasBook()) {
      publish(contract, null, null);
    }
  }

  /** Publishes a contract's book. A side that is null has not been sent again. */
  void publish(MeffGateContract contract, @Nullable BookSide bids, @Nullable BookSide asks) {
    sink.publishBook(
        contract.id,
        shown(contract, MeffGateContract.BIDS, bids != null ? bids : contract.bids),
        shown(contract, MeffGateContract.ASKS, asks != null ? asks : contract.asks),
        contract.doubtfulSides == 0 ? null : contract.doubt,
        contract.bookTimeNs);
  }

  boolean anyIsDoubtful() {
    return all().stream().anyMatch(contract -> contract.doubtfulSides != 0);
  }

  boolean anyHasBook() {
    return all().stream().anyMatch(MeffGateContract::hasBook);
  }

  boolean allListedHaveBooks() {
    return anyHasBook()
        && all().stream().noneMatch(contract -> contract.listed && !contract.hasBook());
  }

  /** Forgets every contract that the message names. */
  void removeAll(FixMessage message) {
    message.rewind();
    while (message.next()) {
      MeffGateContract contract = message.tag() == 55 ? table.remove(message) : null;
      if (contract != null) {
        ids.release(contract.id);
      }
    }
  }

  /** Ends what has expired, and forgets what the last snapshot and the whole last day left out. */
  void beginDay(LocalDate day) {
    if (all().removeIf(contract -> hasEnded(contract, day)) && blindness == null) {
      blindness = ENDED; // The gateway may still update one side of a book that is now forgotten.
    }
    for (MeffGateContract contract : all()) {
      contract.mentioned = false;
      contract.forgetFigures();
      contract.hadFigures = false;
    }
  }

  private boolean hasEnded(MeffGateContract contract, LocalDate day) {
    Instrument definition = contract.definition;
    if (definition != null && definition.expiry() != null && definition.expiry().isBefore(day)) {
      sink.publish(definition.toBuilder().listing(Instrument.Listing.EXPIRED).build());
    } else if (contract.mentioned || contract.listed || contract.hasBook()) {
      return false;
    } else if (definition != null) {
      sink.publish(definition.toBuilder().listing(Instrument.Listing.DELETED).build());
    }
    ids.release(contract.id);
    return true;
  }

  /**
   * A best price of 0 stands for market orders. On a strategy it is a price, unless the next level
   * has a better one.
   */
  private @Nullable BookSide shown(MeffGateContract contract, int which, @Nullable BookSide side) {
    if (side == null) {
      return (contract.namedSides & which) == 0 ? Levels.EMPTY : null;
    }
    int worse = which == MeffGateContract.BIDS ? -1 : 1;
    if (!Quotes.beginsAtZero(side)
        || (contract.isStrategy() && (side.depth() == 1 || Long.signum(side.price(1)) == worse))) {
      return side;
    }
    LevelBuffer shown = which == MeffGateContract.BIDS ? shownBids : shownAsks;
    shown.set(side);
    shown.set(0, Prices.NONE, side.size(0), side.orders(0));
    return shown;
  }
}
