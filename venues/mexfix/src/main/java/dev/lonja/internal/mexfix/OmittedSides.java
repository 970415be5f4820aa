package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Side;

/**
 * Decides what a book update means by a side that it leaves out. The specifications say that both
 * sides are always sent, so the side may be empty or unchanged. The book is in doubt until a fresh
 * snapshot has shown which of the two this venue means.
 */
final class OmittedSides {
  static final Rule EMPTY =
      new Rule("mexfix_omitted_side_empty", "A book update left out a side, which was empty.");
  static final Rule UNCHANGED =
      new Rule(
          "mexfix_omitted_side_unchanged", "A book update left out a side, which was unchanged.");

  private enum Meaning {
    UNKNOWN,
    EMPTY,
    UNCHANGED
  }

  private final EventSink sink;
  private Meaning meaning = Meaning.UNKNOWN;
  private boolean writesEmptySides;
  private boolean omitsSides;

  /** Whether messages of this connection were lost, so that a first book may be an update. */
  boolean lost;

  OmittedSides(EventSink sink) {
    this.sink = sink;
  }

  /** The venue has written an empty side as an entry of size 0. */
  void onExplicitlyEmpty() {
    writesEmptySides = true;
  }

  /** The venue has left one side out of a book. */
  void onOmitted() {
    omitsSides = true;
  }

  boolean writesEmptySides() {
    return writesEmptySides;
  }

  /** Whether the venue is likely to write a book with no orders as a message with no entries. */
  boolean mayOmitBoth() {
    return omitsSides && !writesEmptySides;
  }

  /** Compares a snapshot that was asked for with the update that raised the doubt. */
  void settle(MexFixContract contract, Snapshot snapshot) {
    boolean lackedBids = contract.omittedSide == Side.BUY;
    BookSide side = lackedBids ? snapshot.bids : snapshot.asks;
    BookSide ifUnchanged = lackedBids ? contract.book.bids : contract.book.asks;
    if (meaning == Meaning.UNKNOWN && ifUnchanged.depth() > 0) {
      if (side.depth() == 0) {
        meaning = Meaning.EMPTY;
      } else if (side.hasLevelsOf(ifUnchanged)) {
        meaning = Meaning.UNCHANGED;
      }
    }
  }

  /**
   * Applies an update that lacks one side to the held book, and says whether the result is known to
   * be right. While it is in doubt, the held book has the omitted side unchanged.
   *
   * @param foreign whether the update answers no request of ours, as in a recording. No snapshot
   *     can then be asked for, and the side is empty unless the venue writes empty sides in another
   *     way.
   */
  boolean complete(MexFixContract contract, Snapshot update, boolean foreign) {
    HeldBook book = contract.book;
    boolean isHeld = book.isWhole || contract.omittedSide != null;
    boolean lacksBids = update.lacksBids();
    if (meaning == Meaning.EMPTY
        || (!isHeld && !lost)
        || (foreign && !writesEmptySides)
        || (isHeld && (lacksBids ? book.bids : book.asks).depth() == 0)) {
      sink.count(EMPTY);
      book.set(update.bids, update.asks, update.timeNs);
      return true;
    }
    if (!isHeld) {
      return false;
    }
    book.set(
        lacksBids ? book.bids : update.bids, lacksBids ? update.asks : book.asks, update.timeNs);
    if (meaning == Meaning.UNKNOWN) {
      contract.omittedSide = lacksBids ? Side.BUY : Side.SELL;
      return false;
    }
    sink.count(UNCHANGED);
    return true;
  }
}
