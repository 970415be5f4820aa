package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Entries;
import dev.lonja.internal.simulator.fix.Legs;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Product;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedContract;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Writes MexFix's application messages, with fields in the order of the specification's tables. */
final class MexFixMessages {
  static final long NO_AUCTION = Prices.NONE;

  private final MexFixVenue venue;
  private final Session session;
  private long responses;

  MexFixMessages(MexFixVenue venue, Session session) {
    this.venue = venue;
    this.session = session;
  }

  static Body session(String requestId, boolean open, boolean unsolicited) {
    return sessionStart(requestId).flag(325, unsolicited).add(340, open ? 2 : 3);
  }

  /** The answer to g, x or e that carries only a result code. */
  Body rejection(Request request, int code) {
    return switch (request.type()) {
      case "g" -> sessionStart(request.get(335)).flag(325, false).add(340, code);
      case "x" -> new Body("y").add(320, request.get(320)).add(322, ++responses).add(560, code);
      default ->
          new Body("f")
              .add(324, request.get(324))
              .add(55, Selection.ANY)
              .flag(325, false)
              .add(326, code);
    };
  }

  Body definition(
      String requestId, SimulatedContract contract, boolean unsolicited, int total, boolean last) {
    Product product = contract.product();
    Body body = new Body("y").add(320, requestId).add(322, ++responses).add(560, 0);
    body.flag(325, unsolicited).add(393, total).flag(893, last).add(146, 1);
    body.add(55, contract.symbol()).add(48, product.root()).add(22, 8).add(461, contract.cfiCode());
    body.add(200, Stamps.month(contract.expiry())).add(541, Stamps.date(contract.expiry()));
    body.add(225, Stamps.date(contract.expiry().minusYears(1)));
    if (contract.isOption()) {
      body.price(202, contract.strike());
    }
    body.add(231, product.multiplier()).add(107, product.description()).price(6138, product.tick());
    if (contract.isOption() && product.family() == Product.Family.INDEX) {
      body.add(711, 1).add(311, product.underlying() + " " + contract.maturityCode());
    }
    body.add(15, "MXN");
    return Legs.append(body, contract);
  }

  Body status(String requestId, Listing listing, boolean unsolicited) {
    int status =
        switch (listing.phase()) {
          case TRADING -> 3;
          case AUCTION -> 21;
          case HALTED -> 2;
        };
    SimulatedContract contract = listing.contract();
    Body body = new Body("f").add(324, requestId).add(55, contract.symbol()).flag(325, unsolicited);
    body.add(326, status);
    return unsolicited && venue.plays(MexFixReading.LIMITS_ONLY_IN_SNAPSHOTS)
        ? body
        : body.price(332, contract.highLimit()).price(333, contract.lowLimit());
  }

  /** The whole interest in a contract, under an id of its own. */
  Body interest(Listing listing, long size) {
    Body body = new Body("6").add(23, ++responses).add(28, "R");
    return body.add(55, listing.contract().symbol()).add(54, 7).add(27, size);
  }

  /** Unless a reading says otherwise, both sides; an empty side is one entry of size 0. */
  Optional<Body> book(PriceRequest request, Listing listing, Set<Side> changed, long nowNs) {
    Entries entries = new Entries(request.types());
    boolean timed = false;
    for (Side side : Side.values()) {
      List<Level> levels = listing.book().side(side, request.depth());
      if (omits(listing, side, changed)) {
        continue;
      }
      levels = levels.isEmpty() ? List.of(new Level(0, 0, 0)) : levels;
      for (int i = 0; i < levels.size(); i++) {
        int position = venue.plays(MexFixReading.LEVELS_WORST_FIRST) ? levels.size() - i : i + 1;
        Level level = levels.get(position - 1);
        Body entry = entries.start(Entries.type(side));
        entry.price(270, level.price()).add(271, level.size());
        if (position == 1 && !timed && !entries.isEmpty()) {
          timed = true;
          entry.add(273, time(nowNs));
        }
        entry.add(290, position);
      }
    }
    return refresh(request, listing, entries);
  }

  /** Every figure, each time, the last trade included. */
  Optional<Body> statistics(
      PriceRequest request, Listing listing, Statistics figures, long auctionPrice) {
    Entries entries = new Entries(request.types());
    Trade last = figures.lastTrade();
    boolean untraded = last == null && figures.volume() == 0;
    if (untraded && venue.plays(MexFixReading.NO_ENTRIES_BEFORE_TRADING)) {
      return Optional.of(entries.appendTo(snapshotStart(request, listing)));
    }
    if (last != null) {
      Body entry = entries.start('2').price(270, last.price()).add(271, last.size());
      entry.add(273, time(last.timeNs()));
      entry.add(274, (figures.falling() ? 2 : 0) + (figures.repeated() ? 1 : 0));
      entries.start('4').price(270, figures.open()).add(286, 1);
    } else if (venue.plays(MexFixReading.ZEROS_BEFORE_TRADING)) {
      entries.start('2').price(270, 0).add(271, 0);
      "478".chars().forEach(type -> entries.price((char) type, 0));
    }
    if (auctionPrice != NO_AUCTION) {
      entries.start('4').price(270, auctionPrice).add(286, 5);
    }
    boolean settled = figures.settlement() != Prices.NONE;
    long settlement = settled ? figures.settlement() : figures.previousSettlement();
    Body entry = entries.start('6');
    if (settlement != 0) {
      entry.price(270, settlement);
    }
    entry.add(286, settled ? 1 : 4);
    entries.price('7', figures.high());
    entries.price('8', figures.low());
    entries.start('B').add(271, figures.volume());
    entries.start('C').add(271, figures.openInterest());
    return refresh(request, listing, entries);
  }

  private static Body sessionStart(String requestId) {
    return new Body("h").add(335, requestId).add(336, "MexDer").add(338, 1);
  }

  /** A book with no order at all keeps its bid entry, so that the message has one. */
  private boolean omits(Listing listing, Side side, Set<Side> changed) {
    if (venue.plays(MexFixReading.EMPTY_SIDE_OMITTED)) {
      return listing.book().side(side).isEmpty()
          && (side == Side.ASK || !listing.book().asks().isEmpty());
    }
    return venue.plays(MexFixReading.UNCHANGED_SIDE_OMITTED) && !changed.contains(side);
  }

  private String time(long epochNs) {
    String time = session.stamps().time(epochNs);
    return venue.plays(MexFixReading.WHOLE_SECONDS) ? time.substring(0, time.indexOf('.')) : time;
  }

  private static Body snapshotStart(PriceRequest request, Listing listing) {
    return new Body("W").add(262, request.id()).add(55, listing.contract().symbol());
  }

  private static Optional<Body> refresh(PriceRequest request, Listing listing, Entries entries) {
    return entries.isEmpty()
        ? Optional.empty()
        : Optional.of(entries.appendTo(snapshotStart(request, listing)));
  }
}
