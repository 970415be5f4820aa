package dev.lonja.internal.engine;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** What one source has said of one instrument. */
final class SourceState {
  final Source source;
  final BookLag lag;

  /** When the source may serve the instrument again after a stall; never, while it is stalled. */
  long steadyAtNs = Times.NONE;

  /** Whether the source carries the instrument at all. */
  boolean listed;

  /** Whether the source has said nothing of the instrument since it was renewed. */
  boolean leftover;

  @Nullable Instrument definition;
  @Nullable Status status;

  private @Nullable Book book;
  private int bookGeneration;

  SourceState(Source source) {
    this.source = source;
    lag = new BookLag(source);
  }

  @Nullable Book book() {
    return book;
  }

  void setBook(Book next) {
    book = next;
    bookGeneration = source.generation;
  }

  /** Whether the book was sent since the source's books were last voided. */
  boolean isBookCurrent() {
    return book != null && bookGeneration == source.generation;
  }

  boolean isBookLive() {
    return book != null && book.state() == Book.State.LIVE && isBookCurrent() && source.isLive();
  }

  /** Whether a standby's change went unanswered, and the source has not caught up since. */
  boolean isStalled() {
    return steadyAtNs == Times.NEVER;
  }

  void withdraw() {
    listed = false;
    definition = null;
    status = null;
    book = null;
  }
}
