package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** Turns snapshots into events, for a live feed and a recording alike. */
final class Market {

  private static final Reason AWAITING =
      new Reason(Reason.Code.AWAITING_REFRESH, "waiting for the venue to send this book");

  private final FeedIdentity feed;

  private final EventSink sink;
  private final Snapshot snapshot;
  private final Securities securities;
  private final Counter unknownMessages;
  private final Counter unknownCodes;

  private LocalDate day = LocalDate.EPOCH;
  private long dayStartNs;
  private long dayEndNs;
  private long logonNs;
  private long heardNs = Times.NONE;

  /** When the first session that brought data was last heard, once another has begun. */
  private long firstBreakNs = Times.NONE;

  /** Whether the venue has sent other entries, or the volume, along with bids and offers. */
  private boolean mixesEntries;

  private boolean booksCarryVolume;

  Market(FeedIdentity feed, int sizeScale, EventSink sink) {
    this.feed = feed;

    this.sink = sink;
    snapshot = new Snapshot(sizeScale);
    securities = new Securities(feed.market(), sizeScale, sink);
    unknownMessages = sink.counter(Counter.UNKNOWN_MESSAGES);
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  static boolean isPrices(FixMessage message) {
    return message.type().equals("W") || message.type().equals("X");
  }

  /** What a Y, j or Reject says. */
  static String rejection(FixMessage message, @Nullable String symbol) {
    String code = message.textOf(281, message.textOf(380, message.textOf(373, "none")));
    return "the venue refused "
        + (symbol == null ? "a request" : "the request for " + symbol)
        + ": "
        + message.textOf(58, "reason code " + code);
  }

  void onLogon(FixMessage logon, long nowNs) {
    logonNs = sentNs(logon, nowNs);
    firstBreakNs = firstBreakNs == Times.NONE ? heardNs : firstBreakNs;
    securities.all().forEach(security -> security.tape.onLogon());
    voidBooks(AWAITING);
  }

  void beginDay(LocalDate today) {
    securities.beginDay(today);
  }

  /** Applies a W whole or not at all, and returns its Symbol (55). */
  String read(FixMessage message, long nowNs) {
    long sentNs = sentNs(message, nowNs);
    snapshot.read(message, sentNs);
    Security security = securities.identify(snapshot, message);
    heardNs = sentNs;
    unknownCodes.add(snapshot.unknownEntries);
    if (replacesBook(security)) {
      show(security, Book.whole(security.id, snapshot.bids, snapshot.asks, snapshot.quotedNs));
    }
    LocalDate today = dayOf(sentNs);
    long awayNs = firstBreakNs == Times.NONE ? Times.NONE : Math.max(firstBreakNs, dayStartNs);
    Tape.Moment now = new Tape.Moment(today, sentNs, logonNs, awayNs);
    security.heardOn = now.day();
    security.tape.accept(snapshot, now, sink);
    if (!snapshot.entries.isEmpty() || snapshot.volume != Sizes.NONE) {
      sink.publish(security.statistics(snapshot, now.day()));
    }
    return security.symbol;
  }

  /** Counts a message that has no meaning here. Increments were not asked for, and spoil books. */
  void passOver(FixMessage message) {
    if (isPrices(message)) {
      throw new BadMessage("the venue sends incremental refreshes: have it send full ones");
    }
    unknownMessages.increment();
  }

  /** Goes on without a refused message, and returns its symbol if that can be told. */
  @Nullable String skip(FixMessage message, Reason why, long nowNs) {
    String symbol = symbolOf(message);
    if (symbol == null) {
      lose(why, nowNs);
      return null;
    }
    distrust(symbol, why);
    for (Security security : securities.withSymbol(symbol)) {
      if (!security.tape.hasVolume()) {
        sink.publish(Gap.of(security.id, why, heardNs, nowNs, Sizes.NONE));
      }
    }
    return symbol;
  }

  /** Messages about any instrument have been lost. */
  void lose(Reason why, long nowNs) {
    voidBooks(why);
    if (!securities.all().stream().allMatch(security -> security.tape.hasVolume())) {
      sink.publish(Gap.ofMarket(feed.market(), why, heardNs, nowNs, Sizes.NONE));
    }
  }

  void distrust(String symbol, Reason why) {
    for (Security security : securities.withSymbol(symbol)) {
      if (security.book != null) {
        show(security, doubted(security.book, why));
      }
    }
  }

  boolean isInDoubt(String symbol) {
    return securities.withSymbol(symbol).stream()
        .anyMatch(security -> security.book != null && security.book.state() != Book.State.LIVE);
  }

  /**
   * The standard keeps bids and offers apart from other entries, so a message without them leaves
   * the book alone. From a venue that does not keep them apart, it says that the book is empty.
   */
  private boolean replacesBook(Security security) {
    boolean hasVolume = snapshot.volume != Sizes.NONE;
    boolean hasOthers = !snapshot.entries.isEmpty() || snapshot.unknownEntries > 0;
    if (snapshot.hasQuotes) {
      mixesEntries |= hasOthers;
      booksCarryVolume |= hasVolume;
      return true;
    }
    return mixesEntries
        || (!hasOthers && (!hasVolume || booksCarryVolume || security.book == null));
  }

  private LocalDate dayOf(long timeNs) {
    if (timeNs < dayStartNs || timeNs >= dayEndNs) {
      day = Times.dateIn(feed.zone(), timeNs);
      dayStartNs = Times.startOf(day, feed.zone());
      dayEndNs = Times.endOf(day, feed.zone());
    }
    return day;
  }

  private void show(Security security, Book book) {
    security.book = book;
    sink.publish(book);
  }

  private void voidBooks(Reason why) {
    for (Security security : securities.all()) {
      security.book = security.book == null ? null : doubted(security.book, why);
    }
    sink.publish(new BooksVoided(why));
  }

  private static Book doubted(Book book, Reason why) {
    return Book.doubtful(book.instrument(), book.bids(), book.asks(), why, book.timeNs());
  }

  private static @Nullable String symbolOf(FixMessage message) {
    try {
      return message.type().equals("W") ? message.textOf(55) : null;
    } catch (BadMessage e) {
      return null;
    }
  }

  private static long sentNs(FixMessage message, long nowNs) {
    return message.sendingTimeNs() != Times.NONE ? message.sendingTimeNs() : nowNs;
  }
}
