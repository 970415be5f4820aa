package dev.lonja.internal.simulator.fix42;

import static dev.lonja.internal.simulator.fix42.Fix42Reading.NO_SINGLE_SNAPSHOTS;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.RESENT_TRADES;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.SEPARATE_MESSAGES;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.SEPARATE_UPDATES;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.STATISTICS_FIRST;

import dev.lonja.internal.simulator.fix.Application;
import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.fix.SessionRefusal;
import dev.lonja.internal.simulator.fix42.Snapshots.Cause;
import dev.lonja.internal.simulator.fix42.Snapshots.Part;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Trade;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One logged-on FIX 4.2 client, and the snapshots that it gets. */
final class Fix42Client implements Application {
  private static final Set<Part> EVERYTHING = EnumSet.allOf(Part.class);
  private static final int RESENT_EVERY = 3;

  private final Fix42Venue venue;
  private final Session session;
  private final SimulatedMarket market;
  private final boolean reset;
  private final Snapshots snapshots;
  private final Map<String, PriceRequest> bySymbol = new HashMap<>();

  /** A client cannot know of their end, so a request to end one is no fault of the client. */
  private final Set<String> endedByReset = new HashSet<>();

  Fix42Client(Fix42Venue venue, Session session, SimulatedMarket market, boolean reset) {
    this.venue = venue;
    this.session = session;
    this.market = market;
    this.reset = reset;
    snapshots = new Snapshots(venue, session);
  }

  @Override
  public void describe(Body logon) {
    if (reset) {
      logon.flag(141, true);
    }
  }

  @Override
  public boolean wantsReset() {
    return venue.plays(Fix42Reading.RESET_ENDS_SUBSCRIPTIONS);
  }

  @Override
  public void numbersReset() {
    if (wantsReset()) {
      bySymbol.values().forEach(held -> endedByReset.add(held.id()));
      bySymbol.clear();
    }
  }

  @Override
  public void handle(Request request) {
    try {
      if (request.is(263, "2") && endedByReset.remove(request.get(262))) {
        session.send(new Body("Y").add(262, request.get(262)).add(58, "No such subscription"));
      } else if (request.is(263, "2")) {
        boolean ended = bySymbol.values().removeIf(held -> request.is(262, held.id()));
        SessionRefusal.unless(ended, 0, "No such subscription");
      } else if (request.is(263, "0") && venue.plays(NO_SINGLE_SNAPSHOTS)) {
        session.send(new Body("Y").add(262, request.get(262)).add(281, 4));
      } else {
        subscribe(request);
      }
    } catch (SessionRefusal refusal) {
      PriceRequest.reject(session, request, refusal);
    }
  }

  void changed(Listing listing, Part part) {
    update(listing, venue.figuresOf(listing), part, Cause.UPDATE);
  }

  void traded(Listing listing, ShownFigures before) {
    ShownFigures after = venue.figuresOf(listing);
    boolean statisticsFirst = venue.plays(STATISTICS_FIRST);
    if (statisticsFirst) {
      List<Trade> shown = after.count() == 1 ? List.of() : before.recent();
      update(listing, after.with(shown), Part.STATISTICS, Cause.UPDATE);
    }
    update(listing, after, Part.TRADES, Cause.UPDATE);
    if (!statisticsFirst && updatesInParts()) {
      update(listing, after, Part.STATISTICS, Cause.UPDATE);
    }
    if (venue.plays(RESENT_TRADES) && after.count() % RESENT_EVERY == 0) {
      update(listing, after, Part.TRADES, Cause.RESEND);
    }
  }

  private void update(Listing listing, ShownFigures figures, Part part, Cause cause) {
    PriceRequest request = bySymbol.get(listing.contract().symbol());
    if (request != null) {
      Set<Part> parts = updatesInParts() ? EnumSet.of(part) : EVERYTHING;
      snapshots.send(request, listing, figures, parts, cause);
    }
  }

  private boolean updatesInParts() {
    return venue.plays(SEPARATE_MESSAGES) || venue.plays(SEPARATE_UPDATES);
  }

  private void subscribe(Request request) throws SessionRefusal {
    SessionRefusal.unless(
        request.is(263, "0") || request.is(263, "1"), 4, "Unsupported SubscriptionRequestType");
    PriceRequest wanted = PriceRequest.read(request, "0123456789");
    SessionRefusal.unless(
        venue.takeRequestId(request.get(49), wanted.id())
            && bySymbol.values().stream().noneMatch(held -> held.id().equals(wanted.id())),
        1,
        "Duplicate MDReqID");
    Set<String> symbols = new HashSet<>(request.all(55));
    List<Listing> found =
        market.listings().stream()
            .filter(listing -> symbols.contains(listing.contract().symbol()))
            .toList();
    SessionRefusal.unless(found.size() == symbols.size(), 0, "Unknown symbol");
    venue.checkPriceRequest();
    for (Listing listing : found) {
      answer(wanted, listing);
      if (request.is(263, "1")) {
        bySymbol.put(listing.contract().symbol(), wanted);
      }
    }
  }

  private void answer(PriceRequest request, Listing listing) {
    ShownFigures figures = venue.figuresOf(listing);
    if (!venue.plays(SEPARATE_MESSAGES)) {
      snapshots.send(request, listing, figures, EVERYTHING, Cause.ANSWER);
      return;
    }
    for (Part part :
        venue.plays(STATISTICS_FIRST)
            ? List.of(Part.STATISTICS, Part.TRADES, Part.QUOTES)
            : List.of(Part.QUOTES, Part.TRADES, Part.STATISTICS)) {
      snapshots.send(request, listing, figures, EnumSet.of(part), Cause.ANSWER);
    }
  }
}
