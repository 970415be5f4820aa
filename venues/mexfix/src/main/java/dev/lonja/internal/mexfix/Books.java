package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Book;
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

  private final Contracts contracts;
  private final Rates rates;
  private final EventSink sink;
  private final OmittedSides omittedSides;

  Books(Contracts contracts, Rates rates, EventSink sink) {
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
  boolean publish(Contract contract, Book sent, Snapshot message, Request request) {
    boolean whole = request.kind == Request.Kind.SINGLE;
    if (!whole && !contract.coverage.isOnly(request)) {
      boolean older = contract.book != null && sent.timeNs() < contract.book.timeNs();
      if (!contract.coverage.admits(true, List.of(sent.bids(), sent.asks()), older)) {
        sink.count(Coverage.REPEATED);
        return true;
      }
    }
    if (message.hasExplicitlyEmptySide()) {
      omittedSides.onExplicitlyEmpty();
    }
    if (message.lacksBids() || message.lacksAsks()) {
      omittedSides.onOmitted();
    }
    contract.booklessUnder = null;
    Book book = sent;
    if (whole && contract.doubt != null) {
      omittedSides.settle(contract.doubt, sent);
    } else if (!whole && (message.lacksBids() || message.lacksAsks())) {
      boolean foreign = request.kind == Request.Kind.FOREIGN;
      book = omittedSides.complete(contract, sent, message.lacksBids(), foreign);
    }
    if (book == null) {
      omittedSides.lost = true;
      contract.book = null;
      contract.bookOwed = true;
      sink.publish(
          Book.doubtful(contract.id, sent.bids(), sent.asks(), SIDE_LEFT_OUT, sent.timeNs()));
      return false;
    }
    if (message.hasPositions()) {
      rates.observe(contract, book.bids(), book.asks());
    }
    show(contract, book);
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
  boolean passOver(Contract contract, boolean noEntries, Request request, long sentNs) {
    if (omittedSides.writesEmptySides()) {
      return true;
    }
    Book held = contract.book;
    if (request.kind != Request.Kind.SINGLE) {
      boolean hasOrders =
          held == null ? contract.doubt != null : held.bids().depth() + held.asks().depth() > 0;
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
      show(contract, Book.whole(contract.id, Levels.EMPTY, Levels.EMPTY, sentNs));
    }
    return true;
  }

  /** The connection has ended, and each contract's next book is a snapshot. */
  void interrupt() {
    omittedSides.lost = false;
    for (Contract contract : contracts.all()) {
      contract.book = null;
      contract.bookOwed = false;
      contract.doubt = null;
    }
  }

  /** Ends the liveness of every book. */
  void doubtAll(Reason reason) {
    sink.publish(new BooksVoided(reason));
    omittedSides.lost = true;
    for (Contract contract : contracts.all()) {
      contract.bookOwed |= contract.book != null;
      contract.book = null;
      contract.doubt = null;
      contract.coverage.forgetRepeats();
    }
  }

  /**
   * Ends the liveness of one book.
   *
   * @param owed whether the venue is expected to send it again
   */
  void doubt(Contract contract, Reason reason, boolean owed) {
    Book book = contract.book;
    omittedSides.lost = true;
    contract.book = null;
    contract.bookOwed = owed;
    contract.coverage.forgetRepeats();
    contract.doubt = null;
    if (book != null) {
      sink.publish(Book.doubtful(contract.id, book.bids(), book.asks(), reason, book.timeNs()));
    }
  }

  /** Ends the liveness of the books that no subscription updates, and says if there were any. */
  boolean doubtUncovered(Reason reason) {
    boolean any = false;
    for (Contract contract : contracts.all()) {
      if (!contract.coverage.isInForce()) {
        any |= contract.book != null;
        doubt(contract, reason, false);
      }
    }
    return any;
  }

  /** Whether a distrusted book has not been sent again. */
  boolean isOwedAny() {
    return contracts.all().stream().anyMatch(contract -> contract.bookOwed);
  }

  private void show(Contract contract, Book book) {
    contract.book = book;
    contract.doubt = null;
    contract.bookOwed = false;
    sink.publish(book);
  }
}
