package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.fix.Application;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Refusal;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.market.Contract;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Market;
import dev.lonja.internal.simulator.wire.Now;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One logged-on MexFix client: its requests, and the subscriptions that they leave. */
final class MexFixClient implements Application {
  private static final int MAX_SUBSCRIPTIONS = 1_000;

  private record PriceFeed(PriceRequest request, List<Selection> selections) {
    boolean matches(Listing listing) {
      return selections.stream().anyMatch(selection -> selection.matches(listing.contract()));
    }
  }

  private final MexFixVenue venue;
  private final Session session;
  private final Account account;
  private final Market market;
  private final Now now;
  private final MexFixMessages messages = new MexFixMessages();
  private final Set<String> sessionStatus = new LinkedHashSet<>();
  private final Map<String, Selection> definitions = new LinkedHashMap<>();
  private final Map<String, Selection> statuses = new LinkedHashMap<>();
  private final Map<String, PriceFeed> prices = new LinkedHashMap<>();

  MexFixClient(MexFixVenue venue, Session session, Account account, Market market, Now now) {
    this.venue = venue;
    this.session = session;
    this.account = account;
    this.market = market;
    this.now = now;
  }

  @Override
  public void loggedOn() {
    venue.sendNews(account, session);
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
    } catch (Refusal refusal) {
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
    statisticsChanged(listing, MexFixMessages.NO_AUCTION);
  }

  void phaseChanged(Listing listing) {
    statuses.forEach(
        (id, selection) -> {
          if (selection.matches(listing.contract())) {
            session.publish(MexFixMessages.status(id, listing, true));
          }
        });
  }

  void bookChanged(Listing listing) {
    for (PriceFeed subscription : prices.values()) {
      if (subscription.matches(listing)) {
        MexFixMessages.book(subscription.request(), listing, now.ns()).ifPresent(session::publish);
      }
    }
  }

  void statisticsChanged(Listing listing, long auctionPrice) {
    for (PriceFeed subscription : prices.values()) {
      if (subscription.matches(listing)) {
        MexFixMessages.statistics(subscription.request(), listing, auctionPrice)
            .ifPresent(session::publish);
      }
    }
  }

  private void requestSession(Request request) throws Refusal {
    String id = request.get(335);
    if (request.is(263, "2")) {
      Refusal.unless(sessionStatus.remove(id), 6, "No such subscription");
      return;
    }
    boolean updates = wantsUpdates(request, 263, 6);
    Refusal.unless(!sessionStatus.contains(id), 6, "Duplicate TradSesReqID");
    session.publish(MexFixMessages.session(id, market.isOpen(), false));
    if (updates) {
      sessionStatus.add(id);
    }
  }

  private void requestDefinitions(Request request) throws Refusal {
    String id = request.get(320);
    if (request.is(263, "2") || request.is(5682, "2")) {
      boolean ended = request.is(263, "2") && statuses.remove(id) != null;
      ended |= request.is(5682, "2") && definitions.remove(id) != null;
      Refusal.unless(ended, 1, "No such subscription");
      return;
    }
    boolean bySymbol = request.is(559, "0") && !request.has(461) && !request.has(22);
    Refusal.unless(
        request.is(55, Selection.ANY) ? request.is(559, "1") : bySymbol,
        1,
        "SecurityListRequestType does not fit the Instrument block");
    Refusal.unless(
        !definitions.containsKey(id) && !statuses.containsKey(id), 1, "Duplicate SecurityReqID");
    Selection selection = Selection.read(request, 5);
    boolean newContracts = wantsUpdates(request, 5682, 1);
    boolean statusUpdates = wantsUpdates(request, 263, 1);
    List<Listing> found = select(selection);
    if (found.isEmpty()) {
      session.publish(messages.rejection(request, 2));
    }
    for (int i = 0; i < found.size(); i++) {
      Contract contract = found.get(i).contract();
      session.publish(
          messages.definition(id, contract, false, found.size(), i == found.size() - 1));
    }
    found.forEach(listing -> session.publish(MexFixMessages.status(id, listing, false)));
    if (newContracts) {
      definitions.put(id, selection);
    }
    if (statusUpdates) {
      statuses.put(id, selection);
    }
  }

  private void requestStatuses(Request request) throws Refusal {
    String id = request.get(324);
    if (request.is(263, "2")) {
      Refusal.unless(statuses.remove(id) != null, 20, "No such subscription");
      return;
    }
    boolean updates = wantsUpdates(request, 263, 20);
    Refusal.unless(!statuses.containsKey(id), 20, "Duplicate SecurityStatusReqID");
    Selection selection = Selection.read(request, 20);
    List<Listing> found = select(selection);
    if (found.isEmpty()) {
      session.publish(messages.rejection(request, 19));
    }
    found.forEach(listing -> session.publish(MexFixMessages.status(id, listing, false)));
    if (updates) {
      statuses.put(id, selection);
    }
  }

  private void requestPrices(Request request) throws Refusal {
    String id = request.get(262);
    if (request.is(263, "2")) {
      Refusal.unless(prices.remove(id) != null, 0, "No such subscription");
      return;
    }
    boolean updates = wantsUpdates(request, 263, 4);
    Refusal.unless(!prices.containsKey(id), 1, "Duplicate MDReqID");
    List<Selection> selections = new ArrayList<>();
    for (Request block : request.instances(55)) {
      selections.add(Selection.read(block, 0));
    }
    PriceFeed wanted = new PriceFeed(PriceRequest.read(request, "0124678BC"), selections);
    List<Listing> found = market.listings().stream().filter(wanted::matches).toList();
    Refusal.unless(!found.isEmpty(), 0, "No contract matches the selection");
    venue.checkPriceRequest();
    for (Listing listing : found) {
      MexFixMessages.book(wanted.request(), listing, now.ns()).ifPresent(session::publish);
      MexFixMessages.statistics(wanted.request(), listing, MexFixMessages.NO_AUCTION)
          .ifPresent(session::publish);
    }
    if (updates) {
      prices.put(id, wanted);
    }
  }

  private boolean wantsUpdates(Request request, int tag, int refusalCode) throws Refusal {
    if (!request.has(tag) || request.is(tag, "0")) {
      return false;
    }
    Refusal.unless(request.is(tag, "1"), refusalCode, "Unsupported value in tag " + tag);
    int held = sessionStatus.size() + definitions.size() + statuses.size() + prices.size();
    Refusal.unless(held < MAX_SUBSCRIPTIONS, refusalCode, "Too many subscriptions");
    return true;
  }

  private List<Listing> select(Selection selection) {
    return market.listings().stream()
        .filter(listing -> selection.matches(listing.contract()))
        .toList();
  }
}
