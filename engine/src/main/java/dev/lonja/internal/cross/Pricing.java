package dev.lonja.internal.cross;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A formula as it stands for its parts' present definitions: what turns their books into one. */
interface Pricing {
  /** The most levels on a side of a merged book or a spread. */
  int MAX_LEVELS = 50;

  Instrument definition();

  /** What in the parts' definitions contradicts the formula, as opposed to being unknown as yet. */
  @Nullable String contradiction();

  /** The book for these books of its parts. It depends on nothing else, and never throws. */
  Book book(List<Book> parts);
}
