package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Reason;
import java.util.List;

/** Publishes a feed's books, and takes back the trust in them. */
final class Books {
  private static final Reason SIDE_LEFT_OUT =
      new Reason(
          Reason.Code.AWAITING_REFRESH,
          "the venue left out one side of the book, which may be empty or unchanged");

  private static final Reason PERHAPS_EMPTY =
      new Reason(
          Reason.Code.AWAITING_REFRESH,
          "a snapshot had no entries, which may mean that the book is empty");

  private final MexFixContracts contracts;
  private final Rates rates;
  private final EventSink sink;
  private final OmittedSides omittedSides;

  Books(MexFixContracts contracts, Rates rates, EventSink sink) {
    this.contracts = contracts;
    this.rates = rates;
    this.sink = sink;
    omittedSides = new OmittedSides(sink);
  }

  /**
   * Publishes the book of a message.
   *
   * @return false if the message leaves the book in doubt
   */
  boolean publish(MexFixContract contract, Snapshot message, Request request) {
    boolean whole = request.kind == Request.Kind.SINGLE;
    if (!whole && !contract.coverage.isOnly(request) && isRepeat(contract, message)) {
      sink.count(Coverage.REPEATED);
      return true;
    }
    boolean lacksSide = message.lacksBids() || message.lacksAsks();
    if (message.hasExplicitlyEmptySide()) {
      omittedSides.onExplicitlyEmpty();
    }
    if (lacksSide) {
      omittedSides.onOmitted();
    }
    contract.booklessUnder = null;
    if (whole && contract.omittedSide != null) {
      omittedSides.settle(contract, message);
    }
    if (whole || !lacksSide) {
      contract.book.set(message.bids, message.asks, message.timeNs);
    } else if (!omittedSides.complete(contract, message, request.kind == Request.Kind.FOREIGN)) {
      omittedSides.lost = true;
      contract.book.isWhole = false;
      contract.bookOwed = true;
      sink.publishBook(contract.id, message.bids, message.asks, SIDE_LEFT_OUT, message.timeNs);
      return false;
    }
    if (message.hasPositions()) {
      rates.observe(contract, contract.book.bids, contract.book.asks);
    }
    show(contract);
    return true;
  }

  /** Whether a message with no entries may be a book that has no orders. */
  boolean mayComeWithoutEntries() {
    return !omittedSides.writesEmptySides();
  }

  /**
   * Takes in a message that has no book. Unless the venue writes empty sides, one with no entries
   * is either an empty book or empty statistics. A single request tells which, as it brings one
   * message of each kind. Until then, the book stays if the venue has never left out a side.
   *
   * @return false if a single request is needed
   */
  boolean passOver(MexFixContract contract, boolean noEntries, Request request, long sentNs) {
    if (omittedSides.writesEmptySides()) {
      return true;
    }
    if (request.kind != Request.Kind.SINGLE) {
      boolean hasOrders =
          contract.book.isWhole ? !contract.book.isEmpty() : contract.omittedSide != null;
      if (noEntries && hasOrders && omittedSides.mayOmitBoth()) {
        doubt(contract, PERHAPS_EMPTY, false);
      }
      return !(noEntries && hasOrders);
    }
    if (!request.equals(contract.booklessUnder)) {
      contract.booklessUnder = request;
      contract.booklessWasEmpty = noEntries;
    } else if (noEntries || contract.booklessWasEmpty) {
      omittedSides.onOmitted();
      sink.count(OmittedSides.EMPTY);
      contract.book.set(Levels.EMPTY, Levels.EMPTY, sentNs);
      show(contract);
    }
    return true;
  }

  /** The connection has ended, and each contract's next book is a snapshot. */
  void interrupt() {
    omittedSides.lost = false;
    for (MexFixContract contract : contracts.all()) {
      contract.book.isWhole = false;
      contract.bookOwed = false;
      contract.omittedSide = null;
    }
  }

  /** Ends the liveness of every book. */
  void doubtAll(Reason reason) {
    sink.publish(new BooksVoided(reason));
    omittedSides.lost = true;
    for (MexFixContract contract : contracts.all()) {
      contract.bookOwed |= contract.book.isWhole;
      contract.book.isWhole = false;
      contract.omittedSide = null;
      contract.coverage.forgetRepeats();
    }
  }

  /**
   * Ends the liveness of one book.
   *
   * @param owed whether the venue is expected to send it again
   */
  void doubt(MexFixContract contract, Reason reason, boolean owed) {
    omittedSides.lost = true;
    contract.bookOwed = owed;
    contract.coverage.forgetRepeats();
    contract.omittedSide = null;
    if (contract.book.isWhole) {
      contract.book.publish(sink, contract.id, reason);
    }
  }

  /** Ends the liveness of the books that no subscription updates, and says if there were any. */
  boolean doubtUncovered(Reason reason) {
    boolean any = false;
    for (MexFixContract contract : contracts.all()) {
      if (!contract.coverage.isInForce()) {
        any |= contract.book.isWhole;
        doubt(contract, reason, false);
      }
    }
    return any;
  }

  /** Whether a distrusted book has not been sent again. */
  boolean isOwedAny() {
    return contracts.all().stream().anyMatch(contract -> contract.bookOwed);
  }

  private static boolean isRepeat(MexFixContract contract, Snapshot message) {
    boolean older = contract.book.isWhole && message.timeNs < contract.book.timeNs;
    return !contract.coverage.admits(
        true, List.of(message.bids.toLevels(), message.asks.toLevels()), older);
  }

  private void show(MexFixContract contract) {
    contract.omittedSide = null;
    contract.bookOwed = false;
    contract.book.publish(sink, contract.id, null);
  }
}
