package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.fix.UnreadMessages;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.HashMap;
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

    /** The request that has this id. */
    default Request requestNamed(String id) {
      return Request.foreign(id);
    }

    /** The venue has answered a request for the first time. */
    default void onAnswered(Request request) {}

    /** The venue has listed a contract; {@code added} if it says that the contract is new. */
    default void onListed(SecurityList.Item item, Request request, boolean added, long nowNs) {}

    /** A single request has brought a contract that no subscription has. */
    default void onUncovered(Contract contract, String symbol, Request request, long nowNs) {}

    /** A book cannot be trusted until the venue has sent all of it. */
    default void onBookInDoubt() {}

    void onRefusal(Refusal refusal, FixMessage message, long nowNs);

    /** The gateway's link to the exchange is up, or is down for this reason. */
    void onLink(@Nullable Reason down, long nowNs);
  }

  static final Rule NO_ENTRIES =
      new Rule(
          "mexfix_no_entries", "A snapshot had no entries (268=0). The book was left as it was.");
  static final Rule ADDED_FOLLOWED =
      new Rule(
          "mexfix_added_contract_followed",
          "A price subscription brought a contract that was added after it was made.");

  private static final int MAX_REQUESTS = 4096;

  final Books books;
  final Rates rates;
  final NewsReader news;

  private final String market;
  private final EventSink sink;
  private final Listener listener;
  private final Contracts contracts;
  private final Snapshot snapshot;
  private final Counter unknownCodes;
  private final UnreadMessages unread;

  /** The requests that snapshots have named, kept so that the next snapshot costs no String. */
  private final Map<RawFields, Request> requests = new HashMap<>();

  private LocalDate day = LocalDate.EPOCH;
  private Phase phase = Phase.UNKNOWN;
  private boolean sawOldContracts;

  /** When the first data was sent, and whether messages have been missed since. */
  private long servingSinceNs = Times.NEVER;

  private boolean interrupted;
  private boolean followsAdded;

  /** A market of which the {@code symbols} setting names these contracts. */
  Market(String market, Set<String> symbols, EventSink sink, Listener listener) {
    this.market = market;
    this.sink = sink;
    this.listener = listener;
    contracts = new Contracts(market, symbols, sink);
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
    snapshot = new Snapshot(contracts, unknownCodes);
    unread = new UnreadMessages(sink);
    rates = new Rates(contracts, sink);
    books = new Books(contracts, rates, sink);
    news = new NewsReader(market, sink);
  }

  /** Publishes all of a message, or throws {@link BadMessage} and publishes none of it. */
  void read(FixMessage message, long nowNs) {
    long sentNs = message.originalTimeNs() == Times.NONE ? nowNs : message.originalTimeNs();
    if (message.type().equals("W")) {
      onSnapshot(message, sentNs, nowNs);
      return;
    }
    Refusal refusal = Refusal.in(message);
    if (refusal != null) {
      sawOldContracts |= refusal.noMatch();
      listener.onRefusal(refusal, message, nowNs);
      return;
    }
    switch (message.type()) {
      case "h" -> onSession(message, sentNs);
      case "y" -> onList(message, sentNs, nowNs);
      case "f" -> onStatus(message, sentNs);
      case "6" -> onInterest(message, sentNs);
      case "B" -> news.read(message, sentNs);
      case "BD" -> onNetwork(message, nowNs);
      case "0" -> {}
      default -> unread.passOver(message);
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
      news.beginDay("");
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
    books.interrupt();
    for (Contract contract : contracts.all()) {
      contract.earlierSubscription = null;
      contract.pricesRefused = false;
      contract.coverage.clear();
      contract.volume.interrupt();
    }
    requests.clear();
    forgetTransients(timeNs);
  }

  /** Whether a price subscription has been seen to cover a contract that was added later. */
  boolean followsAdded() {
    return followsAdded;
  }

  /** Ends flashes and interests. Their ends may have been missed, and a snapshot tells of none. */
  void forgetTransients(long timeNs) {
    endInterests(timeNs);
    contracts.all().forEach(contract -> contract.status.forgetFlashing());
  }

  /** Messages were lost or not understood: ends the liveness of every book. */
  void distrustAll(Reason reason) {
    interrupted = servingSinceNs != Times.NEVER;
    books.doubtAll(reason);
  }

  /** Ends the liveness of the books that a refused message may have changed. */
  void distrust(FixMessage refused, Reason reason) {
    if (!refused.type().equals("W")) {
      if (UnreadMessages.mayChangeBook(refused.type())) {
        distrustAll(reason);
      }
      return;
    }
    Contract contract = subjectOf(refused);
    if (contract == null) {
      distrustAll(reason);
    } else {
      // If its book was in doubt already, the venue has answered, and to reconnect would not help.
      books.doubt(contract, reason, contract.book != null);
    }
  }

  /**
   * A price subscription has ended, so the books that only it updated are no longer live.
   *
   * @param symbol its one contract, or null for a subscription that the configuration asked for
   * @return whether there were any such books
   */
  boolean onPricesEnded(@Nullable String symbol, Reason reason) {
    InstrumentId only = symbol == null ? null : InstrumentId.of(market, symbol);
    for (Contract contract : contracts.all()) {
      if (only == null) {
        contract.coverage.endForeign();
      } else {
        contract.pricesRefused |= contract.id.equals(only);
      }
    }
    return books.doubtUncovered(reason);
  }

  private void onData(long sentNs) {
    servingSinceNs = Math.min(servingSinceNs, sentNs);
    listener.onData();
  }

  private void onSnapshot(FixMessage message, long sentNs, long nowNs) {
    Contract contract = snapshot.read(message, sentNs);
    Book book = snapshot.book(contract, sentNs);
    Figures figures = snapshot.figures();
    Request request = requestOf(message);
    boolean usual = contract.coverage.isOnly(request) && !request.ended;
    if (!usual && !admit(contract, request, message, nowNs)) {
      return;
    }
    sawOldContracts = true;
    contract.published = true;
    onData(sentNs);
    if (book != null) {
      if (!books.publish(contract, book, snapshot, request)) {
        listener.onBookInDoubt();
      }
    } else if (snapshot.isEmpty()) {
      sink.count(NO_ENTRIES);
    }
    if (figures != null && (usual || isNews(contract, figures, request))) {
      publish(contract, figures, sentNs);
    }
  }

  private void publish(Contract contract, Figures figures, long sentNs) {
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

  private boolean isNews(Contract contract, Figures figures, Request request) {
    boolean older = contract.figures != null && figures.volume < contract.figures.volume;
    if (request.kind == Request.Kind.SINGLE
        || contract.coverage.admits(false, figures.content(), older)) {
      return true;
    }
    sink.count(Coverage.REPEATED);
    return false;
  }

  /** Whether a subscription stands behind a snapshot, so that the next change will come too. */
  private boolean admit(Contract contract, Request request, FixMessage message, long nowNs) {
    if (request.ended || (contract.pricesRefused && request.kind == Request.Kind.FOREIGN)) {
      return false;
    }
    noteAnswer(request);
    if (contract.isUnwantedUnder(request)) {
      return false;
    }
    if (request.kind != Request.Kind.SINGLE) {
      if (request.equals(contract.earlierSubscription)) {
        contract.earlierSubscription = null;
        followsAdded = true;
        sink.count(ADDED_FOLLOWED);
      }
      contract.coverage.add(request);
    } else if (!contract.coverage.isInForce()) {
      listener.onUncovered(contract, message.require(55).latin1(), request, nowNs);
    }
    return contract.coverage.isInForce();
  }

  private Request requestOf(FixMessage message) {
    Request request = requests.get(snapshot.request);
    if (request == null || request.ended) {
      if (requests.size() >= MAX_REQUESTS) {
        requests.clear();
      }
      request = listener.requestNamed(message.textOf(262, ""));
      requests.put(snapshot.request.copy(), request);
    }
    return request;
  }

  private Request noteAnswer(Request request) {
    if (!request.answered) {
      request.answered = true;
      listener.onAnswered(request);
    }
    return request;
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
    noteAnswer(listener.requestNamed(message.textOf(335, "")));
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

  private void onList(FixMessage message, long sentNs, long nowNs) {
    boolean added = message.textOf(325, "N").equals("Y");
    List<SecurityList.Item> items = SecurityList.read(message, contracts);
    Request request = noteAnswer(listener.requestNamed(message.textOf(320, "")));
    sawOldContracts |= !added;
    onData(sentNs);
    for (SecurityList.Item item : items) {
      Contract contract = item.contract();
      if (contract.isUnwantedUnder(request)) {
        continue;
      }
      if (added && sawOldContracts) {
        contract.volume.beginAtZero(sentNs);
      }
      contract.published = true;
      sink.publish(rates.define(contract, item.definition()));
      listener.onListed(item, request, added, nowNs);
    }
  }

  private void onStatus(FixMessage message, long sentNs) {
    Contract contract = contracts.named(message.require(55));
    if (contract.isUnwantedUnder(listener.requestNamed(message.textOf(324, "")))) {
      return;
    }
    unknownCodes.add(contract.status.read(message) ? 0 : 1);
    contract.published = true;
    onData(sentNs);
    sink.publish(contract.status.show(contract.id, phase, sentNs));
  }

  private void onInterest(FixMessage message, long sentNs) {
    Contract contract = contracts.named(message.require(55));
    long size = message.require(27).number();
    onData(sentNs);
    if (contract.published || !contract.unwanted) {
      Interests.update(contract, message.textOf(23, ""), size, sentNs, sink);
    }
  }

  private void endInterests(long timeNs) {
    contracts.all().forEach(contract -> Interests.end(contract, timeNs, sink));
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
