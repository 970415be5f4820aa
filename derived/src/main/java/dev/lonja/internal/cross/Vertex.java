package dev.lonja.internal.cross;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.List;

/** An instrument that others may be worked out from, as it stands now. */
class Vertex {
  private static final Reason UNKNOWN =
      new Reason(Reason.Code.NOT_PRICEABLE, "no such instrument is known");
  private static final Reason NOT_SENT =
      new Reason(Reason.Code.AWAITING_REFRESH, "the venue has not sent this book yet");
  private static final Reason ENDED =
      new Reason(Reason.Code.INSTRUMENT_ENDED, "it has expired or was deleted");

  final InstrumentId id;
  final List<Derived> dependents = new ArrayList<>(1);
  Instrument definition;
  Book book;

  Vertex(InstrumentId id) {
    this.id = id;
    definition = Instrument.builder(id).build();
    book = absent(UNKNOWN);
  }

  /** How many formulas deep it is. */
  int depth() {
    return 0;
  }

  void define(Instrument next) {
    definition = next;
    if (next.listing() != Instrument.Listing.LISTED) {
      book = absent(ENDED);
    } else if (UNKNOWN.equals(book.reason()) || ENDED.equals(book.reason())) {
      book = absent(NOT_SENT);
    }
  }

  private Book absent(Reason why) {
    return new Book(
        id, Levels.EMPTY, Levels.EMPTY, Book.State.STALE, why, Phase.UNKNOWN, Times.NONE);
  }
}
