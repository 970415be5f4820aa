package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Entries;
import dev.lonja.internal.simulator.fix.Legs;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Contract;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Product;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import java.util.List;
import java.util.Optional;

/** Writes MexFix's application messages, with fields in the order of the specification's tables. */
final class MexFixMessages {
  static final long NO_AUCTION = Prices.NONE;

  private long responses;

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
      String requestId, Contract contract, boolean unsolicited, int total, boolean last) {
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

  static Body status(String requestId, Listing listing, boolean unsolicited) {
    int status =
        switch (listing.phase()) {
          case TRADING -> 3;
          case AUCTION -> 21;
          case HALTED -> 2;
        };
    Contract contract = listing.contract();
    Body body = new Body("f").add(324, requestId).add(55, contract.symbol()).flag(325, unsolicited);
    return body.add(326, status).price(332, contract.highLimit()).price(333, contract.lowLimit());
  }

  /** Both sides, each time; an empty side is one entry of size 0. */
  static Optional<Body> book(PriceRequest request, Listing listing, long nowNs) {
    Entries entries = new Entries(request.types());
    for (Side side : Side.values()) {
      List<Level> levels = listing.book().side(side, request.depth());
      int position = 1;
      for (Level level : levels.isEmpty() ? List.of(new Level(0, 0, 0)) : levels) {
        boolean first = entries.isEmpty();
        Body entry = entries.start(Entries.type(side));
        entry.price(270, level.price()).add(271, level.size());
        if (first) {
          entry.add(273, Stamps.MILLISECONDS.time(nowNs));
        }
        entry.add(290, position++);
      }
    }
    return refresh(request, listing, entries);
  }

  /** Every figure, each time, the last trade included. */
  static Optional<Body> statistics(PriceRequest request, Listing listing, long auctionPrice) {
    Statistics figures = listing.statistics();
    Entries entries = new Entries(request.types());
    Trade last = figures.lastTrade();
    if (last != null) {
      Body entry = entries.start('2').price(270, last.price()).add(271, last.size());
      entry.add(273, Stamps.MILLISECONDS.time(last.timeNs()));
      entry.add(274, (figures.falling() ? 2 : 0) + (figures.repeated() ? 1 : 0));
      entries.start('4').price(270, figures.open()).add(286, 1);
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

  private static Optional<Body> refresh(PriceRequest request, Listing listing, Entries entries) {
    Body start = new Body("W").add(262, request.id()).add(55, listing.contract().symbol());
    return entries.isEmpty() ? Optional.empty() : Optional.of(entries.appendTo(start));
  }
}
