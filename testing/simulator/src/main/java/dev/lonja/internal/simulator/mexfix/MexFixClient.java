package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.fix.Application;
import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.fix.SessionRefusal;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedContract;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.wire.Now;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** One logged-on MexFix client: its requests, and the subscriptions that they leave. */
final class MexFixClient implements Application {
  private static final int MAX_SUBSCRIPTIONS = 1_000;

  private static final Set<Side> BOTH_SIDES = Set.of(Side.BID, Side.ASK);

  /** A price subscription, and the ids of the contracts that it found when it was made. */
  private record PriceFeed(PriceRequest request, List<Selection> selections, Set<String> found) {}

  private final MexFixVenue venue;
  private final Session session;
  private final Account account;
  private final SimulatedMarket market;
  private final Now now;
  private final MexFixMessages messages;
  private final Set<String> sessionStatus = new LinkedHashSet<>();
  private final Map<String, Selection> definitions = new LinkedHashMap<>();
  private final Map<String, Selection> statuses = new LinkedHashMap<>();
  private final Map<String, PriceFeed> prices = new LinkedHashMap<>();

  MexFixClient(
      MexFixVenue venue, Session session, Account account, SimulatedMarket market, Now now) {
    this.venue = venue;
    this.session = session;
    this.account = account;
    this.market = market;
    this.now = now;
    this.messages = new MexFixMessages(venue, session);
  }

  @Override
  public void loggedOn() {
    venue.sendNews(account, session, venue.plays(MexFixReading.NEWS_REPLAYED));
  }

  void newsAdded() {
    venue.sendNews(account, session, false);
  }

  @Override
  public void handle(Request request) {
    try {
      switch (request.type()) {
        case "g" -> requestSession(request);
        case "x" -> requestDefinitions(request);
        case "e" -> requestStatuses(request);
        case "V" -> requestPrices(request);
        default -> {} // News for the supervisor, who does not answer.
      }
    } catch (SessionRefusal refusal) {
      if (request.type().equals("V")) {
        PriceRequest.reject(session, request, refusal);
      } else {
        session.refuse(messages.rejection(request, refusal.code()), refusal.text());
      }
    }
  }

  void sessionChanged() {
    sessionStatus.forEach(id -> session.publish(MexFixMessages.session(id, market.isOpen(), true)));
  }

  /** The status of a new contract comes before its definition, which the specification allows. */
  void listed(Listing listing) {
    phaseChanged(listing);
    definitions.forEach(
        (id, selection) -> {
          if (selection.matches(listing.contract())) {
            session.publish(messages.definition(id, listing.contract(), true, 1, true));
          }
        });
    statisticsChanged(listing, venue.statistics(listing), MexFixMessages.NO_AUCTION);
  }

  void phaseChanged(Listing listing) {
    statuses.forEach(
        (id, selection) -> {
          if (selection.matches(listing.contract())) {
            session.publish(messages.status(id, listing, true));
          }
        });
  }

  void bookChanged(Listing listing, Set<Side> sides) {
    for (PriceFeed subscription : covering(listing)) {
      messages.book(subscription.request(), listing, sides, now.ns()).ifPresent(session::publish);
    }
  }

  void statisticsChanged(Listing listing, Statistics figures, long auctionPrice) {
    for (PriceFeed subscription : covering(listing)) {
      messages
          .statistics(subscription.request(), listing, figures, auctionPrice)
          .ifPresent(session::publish);
    }
  }

  void interestChanged(Listing listing, long size) {
    if (!covering(listing).isEmpty()) {
      session.publish(messages.interest(listing, size));
    }
  }

  /** The subscriptions under which a change of this contract is sent. */
  private List<PriceFeed> covering(Listing listing) {
    List<PriceFeed> covering = new ArrayList<>(1);
    for (PriceFeed subscription : prices.values()) {
      if (venue.plays(MexFixReading.NO_PRICES_FOR_ADDED)
          ? subscription.found().contains(listing.id())
          : matches(subscription.selections(), listing)) {
        if (venue.plays(MexFixReading.ONE_COPY)) {
          covering.clear();
        }
        covering.add(subscription);
      }
    }
    return covering;
  }

  private static boolean matches(List<Selection> selections, Listing listing) {
    return selections.stream().anyMatch(selection -> selection.matches(listing.contract()));
  }

  private boolean refusesSymbol(Request request) {
    return venue.plays(MexFixReading.NO_REQUESTS_BY_SYMBOL) && !request.is(55, Selection.ANY);
  }

  private void requestSession(Request request) throws SessionRefusal {
    String id = request.get(335);
    if (request.is(263, "2")) {
      SessionRefusal.unless(sessionStatus.remove(id), 6, "No such subscription");
      return;
    }
    boolean updates = wantsUpdates(request, 263, 6);
    SessionRefusal.unless(!sessionStatus.contains(id), 6, "Duplicate TradSesReqID");
    session.publish(MexFixMessages.session(id, market.isOpen(), false));
    if (updates) {
      sessionStatus.add(id);
    }
  }

  private void requestDefinitions(Request request) throws SessionRefusal {
    String id = request.get(320);
    if (request.is(263, "2") || request.is(5682, "2")) {
      boolean ended = request.is(263, "2") && statuses.remove(id) != null;
      ended |= request.is(5682, "2") && definitions.remove(id) != null;
      SessionRefusal.unless(ended, 1, "No such subscription");
      return;
    }
    boolean bySymbol = request.is(559, "0") && !request.has(461) && !request.has(22);
    SessionRefusal.unless(
        request.is(55, Selection.ANY) ? request.is(559, "1") : bySymbol,
        1,
        "SecurityListRequestType does not fit the Instrument block");
    SessionRefusal.unless(
        !definitions.containsKey(id) && !statuses.containsKey(id), 1, "Duplicate SecurityReqID");
    Selection selection = Selection.read(request, 5);
    if (refusesSymbol(request)) {
      session.send(messages.rejection(request, 1));
      return;
    }
    boolean newContracts = wantsUpdates(request, 5682, 1);
    boolean statusUpdates = wantsUpdates(request, 263, 1);
    List<Listing> found = select(selection);
    if (found.isEmpty()) {
      session.publish(messages.rejection(request, 2));
    }
    for (int i = 0; i < found.size(); i++) {
      SimulatedContract contract = found.get(i).contract();
      session.publish(
          messages.definition(id, contract, false, found.size(), i == found.size() - 1));
    }
    found.forEach(listing -> session.publish(messages.status(id, listing, false)));
    if (newContracts) {
      definitions.put(id, selection);
    }
    if (statusUpdates) {
      statuses.put(id, selection);
    }
  }

  private void requestStatuses(Request request) throws SessionRefusal {
    String id = request.get(324);
    if (request.is(263, "2")) {
      SessionRefusal.unless(statuses.remove(id) != null, 20, "No such subscription");
      return;
    }
    boolean updates = wantsUpdates(request, 263, 20);
    SessionRefusal.unless(!statuses.containsKey(id), 20, "Duplicate SecurityStatusReqID");
    Selection selection = Selection.read(request, 20);
    List<Listing> found = select(selection);
    if (found.isEmpty()) {
      session.publish(messages.rejection(request, 19));
    }
    found.forEach(listing -> session.publish(messages.status(id, listing, false)));
    if (updates) {
      statuses.put(id, selection);
    }
  }

  private void requestPrices(Request request) throws SessionRefusal {
    String id = request.get(262);
    boolean refusesToEnd = request.is(263, "2") && venue.plays(MexFixReading.NO_UNSUBSCRIBE);
    if (refusesToEnd || refusesSymbol(request)) {
      // The client is not at fault, so this is not noted as a refusal.
      session.send(new Body("Y").add(262, id).add(281, refusesToEnd ? 4 : 0));
      return;
    }
    if (request.is(263, "2")) {
      SessionRefusal.unless(prices.remove(id) != null, 0, "No such subscription");
      return;
    }
    boolean updates = wantsUpdates(request, 263, 4);
    SessionRefusal.unless(!prices.containsKey(id), 1, "Duplicate MDReqID");
    List<Selection> selections = new ArrayList<>();
    for (Request block : request.instances(55)) {
      selections.add(Selection.read(block, 0));
    }
    PriceRequest wanted = PriceRequest.read(request, "0124678BC");
    List<Listing> found =
        market.listings().stream().filter(listing -> matches(selections, listing)).toList();
    SessionRefusal.unless(!found.isEmpty(), 0, "No contract matches the selection");
    venue.checkPriceRequest();
    venue.releaseTrades();
    boolean statisticsFirst = venue.plays(MexFixReading.STATISTICS_FIRST);
    if (statisticsFirst) {
      found.forEach(listing -> sendStatistics(wanted, listing));
    }
    for (Listing listing : found) {
      messages.book(wanted, listing, BOTH_SIDES, now.ns()).ifPresent(session::publish);
      if (!statisticsFirst) {
        sendStatistics(wanted, listing);
      }
    }
    if (updates) {
      Set<String> ids = found.stream().map(Listing::id).collect(Collectors.toSet());
      prices.put(id, new PriceFeed(wanted, selections, ids));
    }
  }

  private void sendStatistics(PriceRequest request, Listing listing) {
    messages
        .statistics(request, listing, venue.statistics(listing), MexFixMessages.NO_AUCTION)
        .ifPresent(session::publish);
  }

  private boolean wantsUpdates(Request request, int tag, int refusalCode) throws SessionRefusal {
    if (!request.has(tag) || request.is(tag, "0")) {
      return false;
    }
    SessionRefusal.unless(request.is(tag, "1"), refusalCode, "Unsupported value in tag " + tag);
    int held = sessionStatus.size() + definitions.size() + statuses.size() + prices.size();
    SessionRefusal.unless(held < MAX_SUBSCRIPTIONS, refusalCode, "Too many subscriptions");
    return true;
  }

  private List<Listing> select(Selection selection) {
    return market.listings().stream()
        .filter(listing -> selection.matches(listing.contract()))
        .toList();
  }
}
