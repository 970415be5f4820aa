package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Book;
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
import dev.lonja.internal.model.TradeCancel;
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
    @Nullable Book book;
    int generation;
  }

  private final Map<InstrumentId, Slot> slots = new LinkedHashMap<>();
  private final Map<String, Session> sessions = new LinkedHashMap<>();
  private FeedStatus status;
  private Reason voided =
      new Reason(Reason.Code.AWAITING_REFRESH, "the venue has not sent this book yet");
  private @Nullable Book lastBook;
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

  /** Whether its book of that instrument is whole, and has the same levels. */
  boolean shows(Book book) {
    Slot slot = slots.get(book.instrument());
    return slot != null
        && slot.book != null
        && isWhole(slot)
        && slot.book.bids().equals(book.bids())
        && slot.book.asks().equals(book.asks());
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

  void accept(Event event) {
    switch (event.type()) {
      case BOOK -> setBook(slot(((Book) event).instrument()), (Book) event);
      case STATISTICS -> slot(((Statistics) event).instrument()).statistics = (Statistics) event;
      case TRADE_RECAP -> recall(slot(((TradeRecap) event).instrument()), (TradeRecap) event);
      case TRADE -> slot(((Trade) event).instrument()).recap = null;
      case TRADE_CANCEL -> slot(((TradeCancel) event).instrument()).recap = null;
      case STATUS -> slot(((Status) event).instrument()).status = (Status) event;
      case INSTRUMENT -> define((Instrument) event);
      case SESSION -> sessions.put(((Session) event).segment(), (Session) event);
      case FEED -> status = (FeedStatus) event;
      case BOOKS_VOIDED -> {
        voided = ((BooksVoided) event).reason();
        generation++;
        wholeBooks = 0;
      }
      default -> {}
    }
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
      Book book = slot.book;
      if (book != null) {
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
      setBook(slot, null);
      slot.status = null;
      slot.statistics = null;
      slot.recap = null;
    }
  }

  private void setBook(Slot slot, @Nullable Book book) {
    wholeBooks -= isWhole(slot) ? 1 : 0;
    slot.book = book;
    slot.generation = generation;
    if (isWhole(slot)) {
      wholeBooks++;
      lastBook = book;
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

  private static int hashOf(Book book) {
    return 31 * book.bids().hashCode() + book.asks().hashCode();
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
