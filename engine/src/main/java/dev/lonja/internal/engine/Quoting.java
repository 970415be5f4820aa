package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Instrument.Quotation;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import org.jspecify.annotations.Nullable;

/** Reads from a book's levels whether it is quoted as a rate, and whether it is crossed. */
final class Quoting {
  static final Rule RATE_LEARNT =
      new Rule(
          "quoted_as_rate",
          "The order of a book's levels showed that its contract is quoted as a rate, and its"
              + " definition now says so.");
  static final Rule CROSSED =
      new Rule(
          "crossed_book",
          "A live book's best bid met or passed its best ask outside an auction. The book was"
              + " marked as crossed, and priced no cross-market instrument.");

  private Quoting() {}

  /** What the order of the levels shows; null if it shows nothing, or if the sides disagree. */
  static @Nullable Quotation shownBy(BookView book) {
    int rising = direction(book.bids()) - direction(book.asks());
    return rising == 0 ? null : rising > 0 ? Quotation.RATE : Quotation.PRICE;
  }

  /** Whether a book is crossed in a phase in which its orders should have traded. */
  static boolean isCrossed(BookView book, Phase phase, @Nullable Quotation defined) {
    if (!phase.mayBeContinuous()) {
      return false;
    }
    Quotation shown = shownBy(book);
    return Book.crosses(
        book.bids(), book.asks(), (shown != null ? shown : defined) == Quotation.RATE);
  }

  /** 1 if the first two prices rise, -1 if they fall, and otherwise 0. */
  private static int direction(BookSide side) {
    long first = Prices.NONE;
    for (int i = 0; i < side.depth(); i++) {
      long price = side.price(i);
      if (first == Prices.NONE) {
        first = price;
      } else if (price != first && price != Prices.NONE) {
        return price > first ? 1 : -1;
      }
    }
    return 0;
  }
}
