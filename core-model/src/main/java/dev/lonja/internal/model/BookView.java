package dev.lonja.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * What a {@link Book} says, in a form that may change after the call to which it is passed. Books
 * travel from the socket to the log in this form, so that an update allocates nothing.
 */
public interface BookView {
  InstrumentId instrument();

  BookSide bids();

  BookSide asks();

  Book.State state();

  @Nullable Reason reason();

  Phase phase();

  long timeNs();

  boolean crossed();

  @Nullable Composition composition();

  /** The levels on its deeper side. */
  default int depth() {
    return Math.max(bids().depth(), asks().depth());
  }

  /** The book as it is now, in a form that may be kept. */
  default Book toBook() {
    return new Book(
        instrument(),
        bids().toLevels(),
        asks().toLevels(),
        state(),
        reason(),
        phase(),
        timeNs(),
        crossed(),
        composition());
  }
}
