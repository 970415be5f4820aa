package dev.lonja.client;

import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.Reason;
import dev.lonja.v1.ReasonCode;
import dev.lonja.v1.SubscribeResponse;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a subscription remembers so that several streams read as one. Owned by its reader. */
final class Continuity {
  private final Map<String, Event> trustedBooks = new LinkedHashMap<>();
  private final Repeats repeats = new Repeats();

  void onNewStream() {
    repeats.onNewStream();
  }

  /** Notes the response's books, and gives it back without the facts that came before. */
  SubscribeResponse admit(SubscribeResponse response) {
    List<Event> fresh = new ArrayList<>(response.getEventsCount());
    for (Event event : response.getEventsList()) {
      if (event.hasBook() && event.getBook().getState() == BookState.BOOK_STATE_STALE) {
        trustedBooks.remove(event.getInstrument());
      } else if (event.hasBook()) {
        trustedBooks.put(event.getInstrument(), event);
      }
      Event admitted = repeats.admit(event);
      if (admitted != null) {
        fresh.add(admitted);
      }
    }
    return fresh.equals(response.getEventsList())
        ? response
        : response.toBuilder().clearEvents().addAllEvents(fresh).build();
  }

  /** Each book that was not stale already, now stale. */
  List<Event> distrustBooks(String why) {
    Reason reason =
        Reason.newBuilder().setCode(ReasonCode.REASON_CODE_DISCONNECTED).setText(why).build();
    long nowNs = ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
    List<Event> stale = new ArrayList<>();
    for (Event book : trustedBooks.values()) {
      Event.Builder event = book.toBuilder().clearSeq().clearVenueTimeNs().setReceiveTimeNs(nowNs);
      event.getBookBuilder().setState(BookState.BOOK_STATE_STALE).setReason(reason);
      stale.add(event.build());
    }
    trustedBooks.clear();
    return stale;
  }
}
