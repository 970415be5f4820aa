package dev.lonja.internal.export;

import dev.lonja.v1.Bar;
import dev.lonja.v1.Book;
import dev.lonja.v1.Event;
import dev.lonja.v1.Instrument;
import dev.lonja.v1.Level;
import dev.lonja.v1.Statistics;
import dev.lonja.v1.Trade;
import org.jspecify.annotations.Nullable;

/**
 * What one row is made from.
 *
 * @param timeNs when it was known
 * @param afterGap whether a gap has touched its instrument since that one's row before
 * @param cancelledNs for a trade, when it was known to be cancelled or amended
 * @param place for a level of a book, its place among the bids and then the asks
 */
public record Row(Event event, long timeNs, boolean afterGap, long cancelledNs, int place) {
  Book book() {
    return event.getBook();
  }

  Trade trade() {
    return event.getTrade();
  }

  Statistics day() {
    return event.getStatistics();
  }

  Bar bar() {
    return event.getBar();
  }

  Instrument definition() {
    return event.getDefinition();
  }

  boolean isBid() {
    return place < book().getBidsCount();
  }

  /** Null in the one row of an empty book. */
  @Nullable Level level() {
    int ask = place - book().getBidsCount();
    if (ask < 0) {
      return book().getBids(place);
    }
    return ask < book().getAsksCount() ? book().getAsks(ask) : null;
  }
}
