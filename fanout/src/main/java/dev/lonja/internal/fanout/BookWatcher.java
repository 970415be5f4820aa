package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.InstrumentId;
import org.jspecify.annotations.Nullable;

/** Is told of books on the hub's thread, so it must not block. */
public interface BookWatcher {
  /** Which source a book comes from, and how far the book can be trusted. */
  record Standing(String source, Book.State state) {}

  /** A venue's book or a cross-market book has been published. */
  default void onBook(BookView book, String source, long receivedNs) {}

  /**
   * A venue's book begins, ends, or changes its state or source. A mere new price is no change.
   *
   * @param before null if the instrument had no book
   * @param after null if the instrument has ended
   */
  void onChange(InstrumentId id, @Nullable Standing before, @Nullable Standing after, long nowNs);
}
