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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a subscription remembers so that several streams read as one. Owned by its reader. */
final class Continuity {
  private static final int REMEMBERED_IDS = 100_000;

  private final Map<String, Event> trustedBooks = new LinkedHashMap<>();
  private final Set<String> trades = new LinkedHashSet<>();
  private final Set<String> cancellations = new LinkedHashSet<>();

  /** Notes the response's books, and gives it back without the trades that came before. */
  SubscribeResponse admit(SubscribeResponse response) {
    List<Event> fresh = new ArrayList<>(response.getEventsCount());
    for (Event event : response.getEventsList()) {
      if (admit(event)) {
        fresh.add(event);
      }
    }
    return fresh.size() == response.getEventsCount()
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

  private boolean admit(Event event) {
    if (event.hasTrade()) {
      return isNew(trades, event.getTrade().getId());
    }
    if (event.hasTradeCancel()) {
      return isNew(cancellations, event.getTradeCancel().getId());
    }
    if (event.hasBook() && event.getBook().getState() == BookState.BOOK_STATE_STALE) {
      trustedBooks.remove(event.getInstrument());
    } else if (event.hasBook()) {
      trustedBooks.put(event.getInstrument(), event);
    }
    return true;
  }

  private static boolean isNew(Set<String> seen, String id) {
    boolean added = id.isEmpty() || seen.add(id);
    if (seen.size() > REMEMBERED_IDS) {
      seen.remove(seen.iterator().next());
    }
    return added;
  }
}
