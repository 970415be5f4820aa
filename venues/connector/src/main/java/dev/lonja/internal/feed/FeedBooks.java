package dev.lonja.internal.feed;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The books of one feed, for whoever takes the feed's batches in place of the engine. As in the
 * engine, a book ends with its instrument. One thread owns this.
 */
public final class FeedBooks {
  private final Map<InstrumentId, SourceBook> books = new HashMap<>();

  /** Takes an item. The result is the book that the item has updated, or null for an event. */
  public @Nullable SourceBook apply(Batch.Item item) {
    Event event = item.event();
    if (event == null) {
      SourceBook book = books.computeIfAbsent(item.instrument(), SourceBook::new);
      book.update(item);
      return book;
    }
    if (event instanceof Instrument last && last.listing() != Instrument.Listing.LISTED) {
      books.remove(last.instrument());
    }
    return null;
  }

  /** Takes a batch, and gives its items as events that may be kept, each book with both sides. */
  public List<Event> eventsOf(Batch batch) {
    List<Event> events = new ArrayList<>(batch.size());
    for (int i = 0; i < batch.size(); i++) {
      SourceBook book = apply(batch.get(i));
      events.add(book != null ? book.toBook() : requireNonNull(batch.get(i).event()));
    }
    return events;
  }

  public Collection<SourceBook> all() {
    return books.values();
  }
}
