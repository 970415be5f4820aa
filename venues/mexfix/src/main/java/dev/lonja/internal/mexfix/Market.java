package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns MexFix's application messages into events, for a live feed and a recording alike. */
final class Market {
  /** What the messages say of the feed rather than of the market. */
  interface Listener {
    /** A message of market data is good, and is about to be published. */
    void onData();

    /** The first book has come in answer to this request. */
    default void onServed(String requestId) {}

    void onRefusal(Refusal refusal, long nowNs);

    /** The gateway's link to the exchange is up, or is down for this reason. */
    void onLink(@Nullable Reason down, long nowNs);
  }

  private final String market;
  private final EventSink sink;
  private final Listener listener;
  private final Contracts contracts;
  private final Snapshot snapshot;
  private final Counter unknownCodes;

  /** The requests that have brought a book, kept so that the next costs no String. */
  private final Set<RawFields> served = new HashSet<>();

  private LocalDate day = LocalDate.EPOCH;
  private Phase phase = Phase.UNKNOWN;
  private boolean sawOldContracts;

  /** When the first data was sent, and whether messages have been missed since. */
  private long servingSinceNs = Times.NEVER;

  private boolean interrupted;

  Market(String market, EventSink sink, Listener listener) {
    this.market = market;
    this.sink = sink;
    this.listener = listener;
    contracts = new Contracts(market, sink);
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
    snapshot = new Snapshot(contracts, unknownCodes);
  }

  /** Publishes all of a message, or throws {@link BadMessage} and publishes none of it. */
  void read(FixMessage message, long nowNs) {
    long sentNs = message.sendingTimeNs() == Times.NONE ? nowNs : message.sendingTimeNs();
    if (message.type().equals("W")) {
      onSnapshot(message, sentNs);
      return;
    }
    Refusal refusal = Refusal.in(message);
    if (refusal != null) {
      listener.onRefusal(refusal, nowNs);
      return;
    }
    switch (message.type()) {
      case "h" -> onSession(message, sentNs);
      case "y" -> onList(message, sentNs);
      case "f" -> onStatus(message, sentNs);
      case "6" -> onInterest(message, sentNs);
      case "B" -> sink.publish(Notices.news(message, market, sentNs));
      case "BD" -> onNetwork(message, nowNs);
      case "0" -> {}
      default -> sink.counter(Counter.UNKNOWN_MESSAGES).increment();
    }
  }

  /** Moves on to a trading day, unless that has been reached already. */
  void beginDay(LocalDate today, long timeNs) {
    LocalDate before = day;
    if (!today.isAfter(before)) {
      return;
    }
    day = today;
    if (!before.equals(LocalDate.EPOCH)) {
      phase = Phase.UNKNOWN;
      sink.publish(new Session(market, "", day, phase, timeNs, Map.of()));
      endInterests(timeNs);
      contracts.retire(today);
      for (Contract contract : contracts.all()) {
        contract.figures = null;
        contract.volume.beginDay(timeNs);
        contract.status.forgetDay();
      }
    }
  }

  /** The subscriptions have ended: what comes next is a snapshot, and its trades are history. */
  void interrupt(long timeNs) {
    interrupted = servingSinceNs != Times.NEVER;
    phase = Phase.UNKNOWN;
    sawOldContracts = false;
    for (Contract contract : contracts.all()) {
      contract.book = null;
      contract.bookOwed = false;
      contract.pricesRefused = false;
      contract.volume.interrupt();
    }
    served.clear();
    forgetTransients(timeNs);
  }

  /** Ends flashes and interests. Their ends may have been missed, and a snapshot tells of none. */
  void forgetTransients(long timeNs) {
    endInterests(timeNs);
    contracts.all().forEach(contract -> contract.status.forgetFlashing());
  }

  /** Ends the liveness of every book. */
  void distrustAll(Reason reason) {
    interrupted = servingSinceNs != Times.NEVER;
    sink.publish(new BooksVoided(reason));
    for (Contract contract : contracts.all()) {
      if (contract.book != null) {
        contract.book = null;
        contract.bookOwed = true;
      }
    }
  }

  /** Ends the liveness of the book that a refused snapshot was about; of all, if it cannot tell. */
  void distrust(FixMessage refused, Reason reason) {
    Contract contract = subjectOf(refused);
    if (contract == null) {
      distrustAll(reason);
    } else if (contract.book != null) {
      Book book = contract.book;
      contract.book = null;
      contract.bookOwed = true;
      sink.publish(Book.doubtful(contract.id, book.bids(), book.asks(), reason, book.timeNs()));
    } else {
      contract.bookOwed = false; // The venue has answered, and another connection would not help.
    }
  }

  /** The contract that the message's current field names. */
  Contract named(FixMessage field) {
    return contracts.named(field);
  }

  /** Nothing updates this contract's book any more, so a snapshot must not make it live. */
  void onPricesRefused(Contract contract, Reason reason) {
    Book book = contract.book;
    contract.book = null;
    contract.bookOwed = false;
    contract.pricesRefused = true;
    if (book != null) {
      sink.publish(Book.doubtful(contract.id, book.bids(), book.asks(), reason, book.timeNs()));
    }
  }

  /** Whether a distrusted book has not been sent again. */
  boolean isOwedBooks() {
    return contracts.all().stream().anyMatch(contract -> contract.bookOwed);
  }

  private void onData(long sentNs) {
    servingSinceNs = Math.min(servingSinceNs, sentNs);
    listener.onData();
  }

  private void onSnapshot(FixMessage message, long sentNs) {
    Contract contract = snapshot.read(message, sentNs);
    if (contract.pricesRefused) {
      return;
    }
    Book book = snapshot.book(contract, sentNs);
    Figures figures = snapshot.figures();
    sawOldContracts = true;
    contract.published = true;
    onData(sentNs);
    if (book != null) {
      noteRequest(message);
      contract.book = book;
      contract.bookOwed = false;
      sink.publish(book);
    }
    if (figures != null) {
      if (interrupted) {
        contract.volume.beginUnwatched(servingSinceNs);
      }
      contract.volume.advance(contract, figures, day, sentNs, sink);
      if (contract.figures != null) {
        figures.fillFrom(contract.figures);
      }
      contract.figures = figures;
      sink.publish(figures.toStatistics(contract.id, day, sentNs));
    }
  }

  private void noteRequest(FixMessage message) {
    if (!served.contains(snapshot.request)) {
      if (served.size() >= Limits.INSTRUMENTS) {
        served.clear();
      }
      served.add(snapshot.request.copy());
      listener.onServed(message.textOf(262, ""));
    }
  }

  private void onSession(FixMessage message, long sentNs) {
    Map<String, String> details = new HashMap<>();
    details.computeIfAbsent("TradingSessionID", unused -> message.textOf(336));
    details.computeIfAbsent("TradSesMethod", unused -> message.textOf(338));
    String status = message.require(340).text();
    details.put("TradSesStatus", status);
    phase =
        switch (status) {
          case "1" -> Phase.HALTED;
          case "2" -> Phase.TRADING;
          case "3" -> Phase.CLOSED;
          case "4" -> Phase.PRE_OPEN;
          default -> Phase.UNKNOWN;
        };
    unknownCodes.add(phase == Phase.UNKNOWN && !status.equals("0") ? 1 : 0);
    onData(sentNs);
    sink.publish(new Session(market, "", day, phase, sentNs, details));
    for (Contract contract : contracts.all()) {
      if (contract.published && contract.status.changesWith(phase)) {
        sink.publish(contract.status.show(contract.id, phase, sentNs));
      }
    }
    if (phase == Phase.CLOSED) {
      endInterests(sentNs);
    }
  }

  private void onList(FixMessage message, long sentNs) {
    boolean added = message.textOf(325, "N").equals("Y");
    List<SecurityList.Item> items = SecurityList.read(message, contracts);
    sawOldContracts |= !added;
    onData(sentNs);
    for (SecurityList.Item item : items) {
      if (added && sawOldContracts) {
        item.contract().volume.beginAtZero(sentNs);
      }
      item.contract().published = true;
      item.contract().definition = item.definition();
      sink.publish(item.definition());
    }
  }

  private void onStatus(FixMessage message, long sentNs) {
    Contract contract = contracts.named(message.require(55));
    unknownCodes.add(contract.status.read(message) ? 0 : 1);
    contract.published = true;
    onData(sentNs);
    sink.publish(contract.status.show(contract.id, phase, sentNs));
  }

  /** Each snapshot repeats the interest, which is no news unless its size has changed. */
  private void onInterest(FixMessage message, long sentNs) {
    Contract contract = contracts.named(message.require(55));
    long size = message.require(27).number();
    Rfq interest = Notices.interest(contract.id, message.textOf(23, ""), size, sentNs);
    onData(sentNs);
    if (contract.interest == null || contract.interest.size() != size) {
      contract.interest = interest;
      contract.published = true;
      sink.publish(interest);
    }
  }

  private void endInterests(long timeNs) {
    for (Contract contract : contracts.all()) {
      if (contract.interest != null && contract.interest.size() > 0) {
        contract.interest = Notices.interest(contract.id, contract.interest.id(), 0, timeNs);
        sink.publish(contract.interest);
      }
    }
  }

  private void onNetwork(FixMessage message, long nowNs) {
    String status = message.require(928).text();
    String text = message.textOf(929, "928=" + status);
    String why = "the gateway has lost its link to the exchange: " + text;
    listener.onLink(
        status.equals("1") ? null : new Reason(Reason.Code.VENUE_LINK_DOWN, why), nowNs);
  }

  /** Null unless exactly one symbol can be made out before the fault. */
  private @Nullable Contract subjectOf(FixMessage refused) {
    Contract subject = null;
    try {
      refused.rewind();
      while (refused.next()) {
        if (refused.tag() == 55) {
          if (subject != null) {
            return null;
          }
          subject = contracts.named(refused);
        }
      }
      return subject;
    } catch (BadMessage e) {
      return refused.tag() == 55 ? null : subject;
    }
  }
}
