package dev.lonja.internal.journal;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The state that a hub holds, worked out from its entries on another thread. */
final class StateTable {
  /** An instrument's kinds of state, in the order that a newcomer wants them. */
  private static final List<EventType> KINDS =
      List.of(EventType.INSTRUMENT, EventType.STATUS, EventType.STATISTICS, EventType.BOOK);

  private final MarketStates markets = new MarketStates();
  private final Map<InstrumentId, Entry[]> instruments = new LinkedHashMap<>();

  void apply(Entry entry) {
    Event event = entry.event();
    InstrumentId id = event.instrument();
    if (entry.isFact()) {
      return;
    }
    if (event instanceof Instrument ended && ended.listing() != Instrument.Listing.LISTED) {
      instruments.remove(id);
    } else if (id != null) {
      Entry[] own = instruments.computeIfAbsent(id, unused -> new Entry[KINDS.size()]);
      own[KINDS.indexOf(event.type())] = entry;
    } else {
      markets.apply(entry);
    }
  }

  /** About how many entries it holds. */
  int size() {
    return instruments.size() * KINDS.size();
  }

  void forEach(Consumer<Entry> action) {
    markets.forEach(action);
    for (Entry[] own : instruments.values()) {
      for (Entry entry : own) {
        if (entry != null) {
          action.accept(entry);
        }
      }
    }
  }
}
