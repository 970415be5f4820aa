package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Levels;
import org.jspecify.annotations.Nullable;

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

  /** The book if omitted sides are unchanged, and the side that the last update left out. */
  record Doubt(Book book, boolean lacksBids) {}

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
  void settle(Doubt doubt, Book snapshot) {
    Levels side = sideOf(snapshot, doubt.lacksBids);
    Levels ifUnchanged = sideOf(doubt.book, doubt.lacksBids);
    if (meaning == Meaning.UNKNOWN && ifUnchanged.depth() > 0) {
      if (side.depth() == 0) {
        meaning = Meaning.EMPTY;
      } else if (side.equals(ifUnchanged)) {
        meaning = Meaning.UNCHANGED;
      }
    }
  }

  /**
   * The whole book after an update that lacks one side, or null if that cannot be known.
   *
   * @param foreign whether the update answers no request of ours, as in a recording. No snapshot
   *     can then be asked for, and the side is empty unless the venue writes empty sides in another
   *     way.
   */
  @Nullable Book complete(Contract contract, Book update, boolean lacksBids, boolean foreign) {
    Book held = contract.doubt == null ? contract.book : contract.doubt.book;
    if (meaning == Meaning.EMPTY
        || (held == null && !lost)
        || (foreign && !writesEmptySides)
        || (held != null && sideOf(held, lacksBids).depth() == 0)) {
      sink.count(EMPTY);
      return update;
    }
    if (held == null) {
      return null;
    }
    Levels bids = lacksBids ? held.bids() : update.bids();
    Book merged =
        Book.whole(contract.id, bids, lacksBids ? update.asks() : held.asks(), update.timeNs());
    if (meaning == Meaning.UNKNOWN) {
      contract.doubt = new Doubt(merged, lacksBids);
      return null;
    }
    sink.count(UNCHANGED);
    return merged;
  }

  private static Levels sideOf(Book book, boolean bids) {
    return bids ? book.bids() : book.asks();
  }
}
