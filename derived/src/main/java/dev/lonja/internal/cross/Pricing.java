package dev.lonja.internal.cross;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A formula as it stands for its parts' present definitions: what turns their books into one. */
abstract class Pricing {
  /** The most levels on a side of a merged book or a spread. */
  static final int MAX_LEVELS = 50;

  final InstrumentId id;
  final Instrument definition;

  /** Whether it is quoted as a rate, so that its best bid is its lowest number. */
  final boolean isRate;

  /** What in the parts' definitions contradicts the formula, as opposed to being unknown as yet. */
  @Nullable String contradiction;

  Pricing(Instrument definition) {
    this.definition = definition;
    id = definition.instrument();
    isRate = definition.quotation() == Instrument.Quotation.RATE;
  }

  /** The book for these books of its parts. It depends on nothing else, and never throws. */
  final Book book(List<Book> parts) {
    return contradiction != null ? Parts.notPriceable(id, contradiction, parts) : price(parts);
  }

  /** The same, where there is no contradiction. */
  abstract Book price(List<Book> parts);
}
