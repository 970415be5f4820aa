package dev.lonja.internal.output;

import dev.lonja.internal.json.Fields;
import dev.lonja.internal.model.Text;
import dev.lonja.v1.BookState;
import dev.lonja.v1.Event;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.InstrumentKind;
import dev.lonja.v1.Listing;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A stream summed up on one screen: its feeds, a few books from each, and the latest trades. */
public final class Overview {
  private static final int BOOKS_PER_SOURCE = 4;
  private static final int TRADES = 3;

  private final Map<String, Event> feeds = new TreeMap<>();
  private final Map<String, Event> books = new TreeMap<>();
  private final Set<String> futures = new HashSet<>();
  private final Deque<Event> trades = new ArrayDeque<>();

  public void add(Event event) {
    if (event.hasBook()) {
      books.put(event.getInstrument(), event);
    } else if (event.hasFeed()) {
      feeds.put(event.getFeed().getName(), event);
    } else if (event.hasTrade()) {
      trades.addFirst(event);
      if (trades.size() > TRADES) {
        trades.removeLast();
      }
    } else if (event.hasDefinition()) {
      define(event);
    }
  }

  /** Whether every feed is live, and the source of a live book. */
  public boolean isWhollyLive() {
    return !feeds.isEmpty()
        && feeds.values().stream()
            .map(Event::getFeed)
            .allMatch(
                feed ->
                    feed.getState() == FeedState.FEED_STATE_LIVE
                        && booksFrom(feed.getName())
                            .anyMatch(e -> e.getBook().getState() == BookState.BOOK_STATE_LIVE));
  }

  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    lines.add(feeds.values().stream().map(Overview::health).collect(Collectors.joining("   ")));
    lines.add("");
    lines.addAll(
        Books.board(
            books.values().stream()
                .map(Event::getSource)
                .distinct()
                .sorted(Comparator.reverseOrder())
                .flatMap(source -> booksFrom(source).limit(BOOKS_PER_SOURCE))
                .toList()));
    lines.add("");
    Table tape = new Table("TRADE (UTC) ", "INSTRUMENT", ">SIZE", ">PRICE", "SOURCE");
    for (Event trade : trades) {
      Map<String, Object> fields = Fields.of(trade);
      tape.add(
          Lines.clock(trade),
          trade.getInstrument(),
          fields.get("size"),
          fields.get("price"),
          trade.getSource());
    }
    lines.addAll(tape.lines());
    return lines;
  }

  private void define(Event event) {
    if (event.getDefinition().getListing() != Listing.LISTING_LISTED) {
      books.remove(event.getInstrument());
      futures.remove(event.getInstrument());
    } else if (event.getDefinition().getKind() == InstrumentKind.INSTRUMENT_KIND_FUTURE) {
      futures.add(event.getInstrument());
    }
  }

  /** Futures first, then in order of id. A continuous book would only repeat its one part's. */
  private Stream<Event> booksFrom(String source) {
    return books.values().stream()
        .filter(book -> book.getSource().equals(source))
        .filter(book -> book.getBook().getPartsCount() != 1)
        .sorted(Comparator.comparing(book -> !futures.contains(book.getInstrument())));
  }

  private static String health(Event event) {
    Map<String, Object> feed = Fields.of(event);
    return Text.printable(
        feed.get("feed") + " (" + feed.get("feed_type") + ") " + feed.get("state"));
  }
}
