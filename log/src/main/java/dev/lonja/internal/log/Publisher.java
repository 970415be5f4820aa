package dev.lonja.internal.log;

import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;

/** Where consolidated events go. State may be offered again unchanged; the log drops repeats. */
public interface Publisher {
  /**
   * Takes one event.
   *
   * @param source the name of the feed that it came from
   */
  void publish(Event event, String source, long receivedNs);

  /** Takes a book that may change once this call returns. */
  default void publishBook(BookView book, String source, long receivedNs) {
    publish(book.toBook(), source, receivedNs);
  }

  /** A hint that a book of this instrument comes soon. The result means nothing. */
  default int touchBook(InstrumentId id) {
    return 0;
  }

  /**
   * Says which message of a feed the next events come from, in the terms of the feed's venue. The
   * number 0 is an unknown position.
   */
  default void setVenuePosition(String source, long session, long number) {}

  /**
   * Says how far a market's facts are known to be whole. A feed that has died looks like a quiet
   * one until a timer runs out, so this is when its feeds last showed that they worked.
   *
   * @param untilNs a time of receipt, or {@code Times.NEVER} for a market that is closed or gone
   * @param lastNs when the last of the feeds that serve it was heard, which is never earlier
   */
  default void heard(String market, long untilNs, long lastNs, long nowNs) {}
}
