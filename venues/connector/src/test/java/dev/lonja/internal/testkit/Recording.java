package dev.lonja.internal.testkit;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedBooks;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;

/** The events of a feed or a decoder, and the books that a subscriber would be shown. */
public final class Recording implements EventSink {
  /**
   * The engine's trade accounts, where the engine's test jar is on the class path. Trades,
   * cancellations, gaps and statistics are then recorded as a subscriber would get them.
   */
  public interface Accounts {
    /** Takes one batch, and gives the trades, cancellations, gaps and statistics that result. */
    List<Event> accept(List<Event> batch, long nowNs);

    /** Gives what is due by this time. */
    List<Event> advanceTo(long nowNs);

    /** Gives all that still waits, as at the end of a file. */
    List<Event> finish();

    /** How often the rule of this name has fired. */
    long fired(String rule);
  }

  /** The types of event that the accounts take over. */
  public static final Set<EventType> ACCOUNTED =
      Set.of(
          EventType.TRADE,
          EventType.TRADE_RECAP,
          EventType.TRADE_CANCEL,
          EventType.GAP,
          EventType.STATISTICS,
          EventType.PUBLISHED_EARLIER);

  /** Every event as the connector gave it. */
  public final List<Event> raw = new ArrayList<>();

  public final List<Event> events = new ArrayList<>();
  public final List<String> refusals = new ArrayList<>();
  public final Map<String, String> warnings = new HashMap<>();

  /** Every book that was live at any moment, as {@code ID bids | asks}. */
  public final Set<String> everLive = new LinkedHashSet<>();

  /** The type and the venue's position of each event, as {@code BOOK 1/17}. */
  public final List<String> positions = new ArrayList<>();

  public int largestBatch;

  private final Counters counters = new Counters();
  private final Map<String, Book> books = new HashMap<>();
  private final Set<String> whole = new HashSet<>();
  private FeedBooks feedBooks = new FeedBooks();
  private FeedStatus status;

  private Accounts accounts = newAccounts();

  @Override
  public void publish(Event event) {
    accept(new Batch("", 0, List.of(event)), event.timeNs());
  }

  @Override
  public void publishBook(
      InstrumentId id, BookSide bids, BookSide asks, Reason doubt, long timeNs) {
    Batch batch = new Batch("");
    batch.addBook(id, bids, asks, doubt, timeNs);
    accept(batch, timeNs);
  }

  /** Records what the accounts would still publish if no more input came. */
  public Recording finish() {
    if (accounts != null) {
      events.addAll(accounts.finish());
    }
    return this;
  }

  void accept(Batch delivered, long nowNs) {
    List<Event> batch = feedBooks.eventsOf(delivered);
    raw.addAll(batch);
    largestBatch = Math.max(largestBatch, batch.size());
    for (int i = 0; i < batch.size(); i++) {
      Batch.Item item = delivered.get(i);
      positions.add(batch.get(i).type() + " " + item.session() + "/" + item.number());
    }
    batch.stream()
        .filter(event -> accounts == null || !ACCOUNTED.contains(event.type()))
        .forEach(this::note);
    if (accounts != null) {
      events.addAll(accounts.accept(batch, nowNs));
    }
  }

  void advanceTo(long nowNs) {
    if (accounts != null) {
      events.addAll(accounts.advanceTo(nowNs));
    }
  }

  /** The process has ended, and its engine with it. */
  void restart() {
    feedBooks = new FeedBooks();
    accounts = newAccounts();
  }

  private static Accounts newAccounts() {
    return ServiceLoader.load(Accounts.class).findFirst().orElse(null);
  }

  private void note(Event event) {
    events.add(event);
    if (event instanceof Book book) {
      String id = book.instrument().toString();
      books.put(id, book);
      whole.remove(id);
      if (book.state() == Book.State.LIVE) {
        whole.add(id);
      }
      noteIfLive(id);
    } else if (event instanceof BooksVoided) {
      whole.clear();
    } else if (event instanceof FeedStatus feed) {
      status = feed;
      whole.forEach(this::noteIfLive);
    }
  }

  @Override
  public void refuse(String why) {
    refusals.add(why);
  }

  @Override
  public void warn(String topic, String text) {
    warnings.put(topic, text);
  }

  @Override
  public void clearWarning(String topic) {
    warnings.remove(topic);
  }

  @Override
  public void count(Rule rule) {
    counters.rules().count(rule);
  }

  @Override
  public Counter counter(String name) {
    return counters.named(name);
  }

  /** How often a decoder or the accounts have counted the rule of this name. */
  public long fired(String rule) {
    return counters.rules().get(rule) + (accounts == null ? 0 : accounts.fired(rule));
  }

  public FeedStatus status() {
    return status;
  }

  /** Whether a subscriber would be shown this instrument's book as live now. */
  public boolean isLive(String id) {
    return whole.contains(id) && (status == null || status.state() == FeedStatus.State.LIVE);
  }

  /** The last book, as {@code 5@100 5@99 | 2@101}; an empty one is {@code |}. */
  public String levels(String id) {
    Book book = books.get(id);
    return book == null ? "no book" : (book.bids() + " | " + book.asks()).strip();
  }

  public <E extends Event> List<E> all(Class<E> type) {
    return events.stream().filter(type::isInstance).map(type::cast).toList();
  }

  public <E extends Event> E last(Class<E> type) {
    List<E> all = all(type);
    if (all.isEmpty()) {
      throw new AssertionError("no " + type.getSimpleName() + " among " + events);
    }
    return all.get(all.size() - 1);
  }

  private void noteIfLive(String id) {
    if (isLive(id)) {
      everLive.add(id + " " + levels(id));
    }
  }
}
