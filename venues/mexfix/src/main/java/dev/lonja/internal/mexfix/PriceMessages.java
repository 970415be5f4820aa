package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.fix.UnreadMessages;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Routes each Market Data Snapshot (W) to its book or its statistics, if a subscription stands
 * behind the snapshot.
 */
final class PriceMessages {
  static final Rule NO_ENTRIES =
      new Rule("mexfix_no_entries", "A snapshot had no entries (268=0).");
  static final Rule ADDED_FOLLOWED =
      new Rule(
          "mexfix_added_contract_followed",
          "A price subscription brought a contract that was added after it was made.");

  private static final int MAX_REQUESTS = 4096;

  private record Named(RawFields id, Request request) {}

  private final MexFixContracts contracts;
  private final Recaps recaps;
  private final EventSink sink;
  private final MarketListener listener;
  private final Books books;
  private final Snapshot snapshot;
  private final BookLag lag = new BookLag();

  /** The requests that snapshots have named, kept so that the next snapshot costs no String. */
  private final Map<RawFields, Named> requests = new HashMap<>();

  private @Nullable Named last;

  private boolean followsAdded;

  PriceMessages(
      MexFixContracts contracts,
      Rates rates,
      Recaps recaps,
      EventSink sink,
      MarketListener listener) {
    this.contracts = contracts;
    this.recaps = recaps;
    this.sink = sink;
    this.listener = listener;
    books = new Books(contracts, rates, sink);
    snapshot = new Snapshot(contracts, sink.counter(Counter.UNKNOWN_CODES));
  }

  /** Whether a price subscription has been seen to cover a contract that was added later. */
  boolean followsAdded() {
    return followsAdded;
  }

  /** Whether a distrusted book has not been sent again. */
  boolean isOwedBooks() {
    return books.isOwedAny();
  }

  /** The connection has ended, and every subscription with it. */
  void interrupt() {
    books.interrupt();
    last = null;
    requests.clear();
    for (MexFixContract contract : contracts.all()) {
      contract.earlierSubscription = null;
      contract.pricesRefused = false;
      contract.coverage.clear();
    }
  }

  /** Messages were lost or not understood: ends the liveness of every book. */
  void distrustAll(Reason reason) {
    recaps.onBreak(false);
    books.doubtAll(reason);
  }

  /** Ends the liveness of the books that a refused message may have changed. */
  void distrust(FixMessage refused, Reason reason) {
    if (!refused.type().equals("W")) {
      if (UnreadMessages.mayChangeBook(refused.type())) {
        distrustAll(reason);
      }
      return;
    }
    MexFixContract contract = subjectOf(refused);
    if (contract == null) {
      distrustAll(reason);
    } else {
      // If its book was in doubt already, the venue has answered, and to reconnect would not help.
      books.doubt(contract, reason, contract.book.isWhole);
    }
  }

  /**
   * A price subscription has ended, so the books that only it updated are no longer live.
   *
   * @param symbol its one contract, or null for a subscription that the configuration asked for
   * @return whether there were any such books
   */
  boolean onPricesEnded(@Nullable String symbol, Reason reason) {
    for (MexFixContract contract : contracts.all()) {
      if (symbol == null) {
        contract.coverage.endForeign();
      } else {
        contract.pricesRefused |= contract.id.symbol().equals(InstrumentId.tidy(symbol));
      }
    }
    return books.doubtUncovered(reason);
  }

  /** Publishes a snapshot, or throws {@link BadMessage} and publishes none of it. */
  void read(FixMessage message, long sentNs, long nowNs) {
    MexFixContract contract = snapshot.read(message, sentNs);
    boolean hasBook = snapshot.readBook(contract, sentNs);
    MexFixFigures figures = snapshot.figures();
    Request request = requestOf(message);
    boolean usual = contract.coverage.isOnly(request) && !request.ended;
    if (!usual && !admit(contract, request, message, nowNs)) {
      return;
    }
    contract.published = true;
    if (hasBook
        && contract.book.isWhole
        && request.kind != Request.Kind.SINGLE
        && snapshot.isTimed()) {
      long heldBackNs = lag.heldBackNs(contract.book, snapshot, sentNs);
      if (heldBackNs > 0) {
        sink.count(BookLag.HELD_BACK);
        listener.onHeldBack(sentNs - heldBackNs);
      }
    }
    listener.onData();
    boolean trusted =
        hasBook
            ? books.publish(contract, snapshot, request)
            : books.passOver(contract, snapshot.isEmpty(), request, sentNs);
    if (!trusted) {
      listener.onBookInDoubt();
    }
    if (snapshot.isEmpty()) {
      sink.count(NO_ENTRIES);
    }
    if (figures != null) {
      if (usual || isNews(contract, figures, request)) {
        recaps.publish(
            contract, figures, new Recaps.Delivery(request, message.sequence(), sentNs, nowNs));
      }
    } else if (!hasBook || !contract.statistics.isFollowed()) {
      boolean mayBeBook = books.mayComeWithoutEntries() && contract.statistics.isFollowed();
      recaps.onPriced(
          contract, snapshot.isEmpty() && !mayBeBook, message.sequence(), sentNs, nowNs);
    }
  }

  /** Takes the trade of a snapshot that was lost with an earlier connection. */
  void readResent(FixMessage message, long sentNs, long nowNs) {
    MexFixContract contract = snapshot.read(message, sentNs);
    MexFixFigures figures = snapshot.figures();
    if (figures != null) {
      Request request = Request.foreign(message.textOf(262, ""));
      recaps.onResent(
          contract, figures, new Recaps.Delivery(request, message.sequence(), sentNs, nowNs));
    }
  }

  private boolean isNews(MexFixContract contract, MexFixFigures figures, Request request) {
    MexFixFigures held = contract.statistics.figures;
    boolean older = held != null && figures.volume < held.volume;
    if (request.kind == Request.Kind.SINGLE
        || contract.coverage.admits(false, figures.content(), older)) {
      return true;
    }
    sink.count(Coverage.REPEATED);
    return false;
  }

  /** Whether a subscription stands behind a snapshot, so that the next change will come too. */
  private boolean admit(MexFixContract contract, Request request, FixMessage message, long nowNs) {
    if (request.ended || (contract.pricesRefused && request.kind == Request.Kind.FOREIGN)) {
      return false;
    }
    request.answer(listener);
    if (contract.isUnwantedUnder(request)) {
      return false;
    }
    if (request.kind != Request.Kind.SINGLE) {
      if (request.equals(contract.earlierSubscription)) {
        contract.earlierSubscription = null;
        followsAdded = true;
        sink.count(ADDED_FOLLOWED);
      }
      contract.coverage.add(request);
    } else if (!contract.coverage.isInForce()) {
      listener.onUncovered(contract, message.require(55).latin1(), request, nowNs);
    }
    return contract.coverage.isInForce();
  }

  private Request requestOf(FixMessage message) {
    if (last != null && !last.request.ended && snapshot.request.equals(last.id)) {
      return last.request;
    }
    Named known = requests.get(snapshot.request);
    if (known == null || known.request.ended) {
      if (requests.size() >= MAX_REQUESTS) {
        requests.clear();
      }
      known = new Named(snapshot.request.copy(), listener.requestNamed(message.textOf(262, "")));
      requests.put(known.id, known);
    }
    last = known;
    return known.request;
  }

  /** Null unless exactly one symbol can be made out before the fault. */
  private @Nullable MexFixContract subjectOf(FixMessage refused) {
    MexFixContract subject = null;
    try {
      refused.rewind();
      while (refused.next()) {
        if (refused.tag() == 55) {
          if (subject != null) {
            return null;
          }
          subject = contracts.named(refused);
        }
      }
      return subject;
    } catch (BadMessage e) {
      return refused.tag() == 55 ? null : subject;
    }
  }
}
