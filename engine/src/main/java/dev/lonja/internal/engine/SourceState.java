package dev.lonja.internal.engine;

import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.SourceBook;
import dev.lonja.internal.model.BookSide;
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

  /** The source's count of renewals when it last spoke of the instrument. */
  int renewals;

  /** Whether the levels of its book are those that were last published from this source. */
  boolean levelsShown;

  @Nullable Instrument definition;
  @Nullable Status status;

  private @Nullable SourceBook book;
  private int bookGeneration;

  SourceState(Source source) {
    this.source = source;
    lag = new BookLag(source);
  }

  /** The book, which changes in place; null if the source has sent none. */
  @Nullable SourceBook book() {
    return book;
  }

  /** The book, unless the source itself doubts it. */
  @Nullable SourceBook wholeBook() {
    return book != null && book.reason() == null ? book : null;
  }

  SourceBook update(Batch.Item item) {
    if (book == null) {
      book = new SourceBook(item.instrument());
    }
    // A connector may doubt the same levels again and again.
    levelsShown =
        levelsShown
            && item.doubt() != null
            && isSame(item.bids(), book.bids())
            && isSame(item.asks(), book.asks());
    book.update(item);
    bookGeneration = source.generation;
    return book;
  }

  /** Whether the book was sent since the source's books were last voided. */
  boolean isBookCurrent() {
    return book != null && bookGeneration == source.generation;
  }

  boolean isBookLive() {
    return wholeBook() != null && isBookCurrent() && source.isLive();
  }

  /** Whether a standby's change went unanswered, and the source has not caught up since. */
  boolean isStalled() {
    return steadyAtNs == Times.NEVER;
  }

  /** Whether its source is leaving, or was renewed and has not spoken of the instrument in time. */
  boolean isGivenUp() {
    return listed && (source.isLeaving || (renewals != source.renewals && !source.hasLeftovers));
  }

  void withdraw() {
    listed = false;
    definition = null;
    status = null;
    book = null;
    levelsShown = false;
  }

  private static boolean isSame(@Nullable BookSide next, BookSide present) {
    return next == null || next.firstDifference(present) == Integer.MAX_VALUE;
  }
}
