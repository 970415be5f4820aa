package dev.lonja.internal.simulator.fix42;

import dev.lonja.internal.simulator.fix.Application;
import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Entries;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Refusal;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.market.Contract;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Market;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One logged-on FIX 4.2 client, and the snapshots that it gets. */
final class Fix42Client implements Application {
  private static final String SENT_ORDER_BY_ORDER = "XYZ";

  private final Fix42Venue venue;
  private final Session session;
  private final Market market;
  private final boolean reset;
  private final Map<String, PriceRequest> bySymbol = new HashMap<>();

  Fix42Client(Fix42Venue venue, Session session, Market market, boolean reset) {
    this.venue = venue;
    this.session = session;
    this.market = market;
    this.reset = reset;
  }

  @Override
  public void describe(Body logon) {
    if (reset) {
      logon.flag(141, true);
    }
  }

  @Override
  public void handle(Request request) {
    try {
      if (request.is(263, "2")) {
        boolean ended = bySymbol.values().removeIf(held -> request.is(262, held.id()));
        Refusal.unless(ended, 0, "No such subscription");
      } else {
        subscribe(request);
      }
    } catch (Refusal refusal) {
      PriceRequest.reject(session, request, refusal);
    }
  }

  void changed(Listing listing) {
    PriceRequest request = bySymbol.get(listing.contract().symbol());
    if (request != null) {
      session.publish(snapshot(request, listing));
    }
  }

  private void subscribe(Request request) throws Refusal {
    Refusal.unless(
        request.is(263, "0") || request.is(263, "1"), 4, "Unsupported SubscriptionRequestType");
    PriceRequest wanted = PriceRequest.read(request, "0123456789");
    Refusal.unless(
        bySymbol.values().stream().noneMatch(held -> held.id().equals(wanted.id())),
        1,
        "Duplicate MDReqID");
    Set<String> symbols = new HashSet<>(request.all(55));
    List<Listing> found =
        market.listings().stream()
            .filter(listing -> symbols.contains(listing.contract().symbol()))
            .toList();
    Refusal.unless(found.size() == symbols.size(), 0, "Unknown symbol");
    venue.checkPriceRequest();
    for (Listing listing : found) {
      session.publish(snapshot(wanted, listing));
      if (request.is(263, "1")) {
        bySymbol.put(listing.contract().symbol(), wanted);
      }
    }
  }

  private Body snapshot(PriceRequest request, Listing listing) {
    Contract contract = listing.contract();
    Statistics figures = listing.statistics();
    Entries entries = new Entries(request.types());
    for (Side side : Side.values()) {
      List<Level> levels = listing.book().side(side, request.depth());
      addSide(entries, side, levels, contract.symbol().equals(SENT_ORDER_BY_ORDER));
    }
    Trade last = figures.lastTrade();
    if (last != null) {
      Body entry = entries.start('2').price(270, last.price()).add(271, last.size());
      entry.add(273, session.stamps().time(last.timeNs()));
    }
    entries.price('4', figures.open());
    entries.price('7', figures.high());
    entries.price('8', figures.low());
    Body body = new Body("W").add(262, request.id()).add(55, contract.symbol()).add(167, "CS");
    body.add(107, contract.product().description()).add(387, figures.volume());
    return entries.appendTo(body);
  }

  private static void addSide(Entries entries, Side side, List<Level> levels, boolean byOrder) {
    int position = 1;
    for (Level level : levels) {
      int parts = byOrder ? level.orders() : 1;
      for (int part = 0; part < parts; part++) {
        long size = level.size() / parts + (part == 0 ? level.size() % parts : 0);
        Body entry = entries.start(Entries.type(side)).price(270, level.price()).add(271, size);
        if (byOrder) {
          entry.add(37, side.name() + position);
        } else {
          entry.add(346, level.orders());
        }
        entry.add(290, position++);
      }
    }
  }
}
