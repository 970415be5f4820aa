package dev.lonja.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.SourceBook;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The current state of a feed that runs on this node, for whoever begins to take it later. */
final class Mirror {
  private static final int MAX_RECALLED = 100;

  private static final class Slot {
    @Nullable Instrument definition;
    @Nullable Status status;
    @Nullable Statistics statistics;
    @Nullable TradeRecap recap;
    @Nullable SourceBook book;
    int generation;
  }

  private final Map<InstrumentId, Slot> slots = new LinkedHashMap<>();
  private final Map<String, Session> sessions = new LinkedHashMap<>();
  private FeedStatus status;
  private Reason voided =
      new Reason(Reason.Code.AWAITING_REFRESH, "the venue has not sent this book yet");
  private @Nullable SourceBook lastBook;
  private int generation;
  private int wholeBooks;
  private LocalDate day = LocalDate.MIN;

  Mirror(FeedStatus first) {
    status = first;
  }

  FeedStatus status() {
    return status;
  }

  boolean isLive() {
    return status.state() == FeedStatus.State.LIVE;
  }

  int wholeBooks() {
    return wholeBooks;
  }

  /**
   * Whether its book of that instrument is whole, and has levels with this {@link #hashOf hash}.
   */
  boolean shows(InstrumentId id, int hash) {
    Slot slot = slots.get(id);
    return slot != null && slot.book != null && isWhole(slot) && hashOf(slot.book) == hash;
  }

  void describe(Wire.FeedReport.Builder report) {
    report.setWholeBooks(wholeBooks);
    if (lastBook != null) {
      report.setLastBook(lastBook.instrument().toString()).setLastBookHash(hashOf(lastBook));
    }
  }

  /** Whether another node's last book is of an instrument that has other levels here. */
  boolean differsFrom(Wire.FeedReport theirs) {
    Slot slot =
        theirs.getLastBook().isEmpty() ? null : slots.get(InstrumentId.parse(theirs.getLastBook()));
    return slot != null && slot.book != null && hashOf(slot.book) != theirs.getLastBookHash();
  }

  /** Takes an update of a book, and gives that book with both of its sides. */
  SourceBook update(Batch.Item item) {
    Slot slot = slot(item.instrument());
    wholeBooks -= isWhole(slot) ? 1 : 0;
    SourceBook book = slot.book != null ? slot.book : new SourceBook(item.instrument());
    book.update(item);
    slot.book = book;
    slot.generation = generation;
    if (isWhole(slot)) {
      wholeBooks++;
      lastBook = book;
    }
    return book;
  }

  /** Takes any other event, and says whether the event is market data. */
  boolean accept(Event event) {
    return switch (event.type()) {
      case STATISTICS -> {
        slot(((Statistics) event).instrument()).statistics = (Statistics) event;
        yield true;
      }
      case TRADE_RECAP -> {
        recall(slot(((TradeRecap) event).instrument()), (TradeRecap) event);
        yield true;
      }
      case TRADE, TRADE_CANCEL -> {
        slot(requireNonNull(event.instrument())).recap = null;
        yield event instanceof Trade;
      }
      case STATUS -> {
        slot(((Status) event).instrument()).status = (Status) event;
        yield false;
      }
      case INSTRUMENT -> {
        define((Instrument) event);
        yield false;
      }
      case SESSION -> {
        sessions.put(((Session) event).segment(), (Session) event);
        yield false;
      }
      case FEED -> {
        status = (FeedStatus) event;
        yield false;
      }
      case BOOKS_VOIDED -> {
        voided = ((BooksVoided) event).reason();
        generation++;
        wholeBooks = 0;
        yield false;
      }
      case NEWS, RFQ, GAP, PUBLISHED_EARLIER -> false;
      case BOOK, BAR ->
          throw new IllegalArgumentException("a batch has no event of " + event.type());
    };
  }

  /** Forgets what has ended before this day, as the engine does. */
  void enterDay(LocalDate today) {
    if (!today.equals(day)) {
      day = today;
      sessions.values().removeIf(session -> session.tradingDay().isBefore(today));
      slots.values().removeIf(slot -> hasEnded(slot.definition, today));
      wholeBooks = (int) slots.values().stream().filter(this::isWhole).count();
    }
  }

  /**
   * The events that bring an engine to this state from any other. The books come together, just
   * after all earlier ones are voided, so that one which has not changed never stops being live.
   */
  List<Event> events() {
    List<Event> events = new ArrayList<>(sessions.values());
    for (Slot slot : slots.values()) {
      Stream.of(slot.definition, slot.status, slot.recap, slot.statistics)
          .filter(Objects::nonNull)
          .forEach(events::add);
    }
    events.add(new BooksVoided(voided));
    for (Slot slot : slots.values()) {
      if (slot.book != null) {
        Book book = slot.book.toBook();
        events.add(
            slot.generation == generation
                ? book
                : Book.doubtful(
                    book.instrument(), book.bids(), book.asks(), voided, book.timeNs()));
      }
    }
    events.add(status);
    return events;
  }

  /** Keeps the last trades as history, so that a node which joins does not take them for new. */
  private static void recall(Slot slot, TradeRecap recap) {
    List<Trade> trades =
        recap.trades().isEmpty() && slot.recap != null ? slot.recap.trades() : recap.trades();
    slot.recap =
        trades.isEmpty()
            ? null
            : new TradeRecap(
                recap.instrument(),
                recap.tradingDay(),
                trades.subList(Math.max(0, trades.size() - MAX_RECALLED), trades.size()),
                Sizes.NONE,
                TradeRecap.Basis.SNAPSHOT,
                recap.messageNumber(),
                recap.timeNs());
  }

  private void define(Instrument definition) {
    Slot slot = slot(definition.instrument());
    slot.definition = definition;
    if (definition.listing() != Instrument.Listing.LISTED) {
      wholeBooks -= isWhole(slot) ? 1 : 0;
      slot.book = null;
      slot.status = null;
      slot.statistics = null;
      slot.recap = null;
    }
  }

  private boolean isWhole(Slot slot) {
    return slot.book != null
        && slot.book.state() == Book.State.LIVE
        && slot.generation == generation;
  }

  private Slot slot(InstrumentId id) {
    return slots.computeIfAbsent(id, unused -> new Slot());
  }

  /** Nodes compare this number, so every release must work it out in the same way. */
  static int hashOf(BookSide bids, BookSide asks) {
    return 31 * hashOf(bids) + hashOf(asks);
  }

  private static int hashOf(SourceBook book) {
    return hashOf(book.bids(), book.asks());
  }

  private static int hashOf(BookSide side) {
    long hash = side.depth();
    for (int i = 0; i < side.depth(); i++) {
      hash =
          ((hash * 1_000_003 + side.price(i)) * 1_000_003 + side.size(i)) * 1_000_003
              + side.orders(i);
    }
    return Long.hashCode(hash);
  }

  private static boolean hasEnded(@Nullable Instrument definition, LocalDate today) {
    if (definition == null) {
      return false;
    }
    LocalDate last =
        definition.expiry() != null ? definition.expiry() : definition.lastTradingDay();
    return definition.listing() != Instrument.Listing.LISTED
        || (last != null && last.isBefore(today));
  }
}
