package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the topics of a batch from memory before it is published, and changes nothing. Handled
 * one by one, each event waits for a dozen cache misses in turn. These loops have many under way at
 * once, but only while they stay this short and call nothing that cannot be inlined.
 */
final class Lookahead {
  /** What more events need would no longer be in the cache when their turn came. */
  private static final int MOST_EVENTS = 256;

  private final @Nullable Topic[] found = new Topic[MOST_EVENTS];

  @SuppressWarnings("UnusedVariable") // Loads whose results went nowhere would be compiled away.
  private int used;

  void fetch(List<Event> events, Topics topics) {
    int count = Math.min(events.size(), MOST_EVENTS);
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += events.get(i) instanceof Book book ? book.instrument().toString().length() : 0;
    }
    for (int i = 0; i < count; i++) {
      found[i] = events.get(i) instanceof Book book ? topics.find(book.instrument()) : null;
    }
    for (int i = 0; i < count; i++) {
      Topic topic = found[i];
      sum += topic == null ? 0 : topic.touch();
    }
    for (int i = 0; i < count; i++) {
      Book last = lastBook(found[i]);
      sum += last == null ? 0 : last.depth();
    }
    for (int i = 0; i < count; i++) {
      Book last = lastBook(found[i]);
      sum += last == null ? 0 : last.bids().touch() + last.asks().touch();
    }
    used = sum;
  }

  private static @Nullable Book lastBook(@Nullable Topic topic) {
    return topic == null || topic.book == null ? null : (Book) topic.book.event();
  }
}
