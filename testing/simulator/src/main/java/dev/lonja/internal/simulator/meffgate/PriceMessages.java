package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Entries;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedContract;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Writes MEFFGate's books and requests for quote. A side that is unchanged may be left out. */
final class PriceMessages {
  private PriceMessages() {}

  static Entry.Writer book(Listing listing, Set<Side> sides, long timeNs) {
    SimulatedContract contract = listing.contract();
    Book book = listing.book();
    int mode = ReferenceMessages.mode(contract, ReferenceMessages.BOOK_MODE);
    return to -> {
      PriceRequest request = to.subscription().request();
      Entries entries = new Entries(request.types());
      for (Side side : sides) {
        List<Level> levels = book.side(side, request.depth());
        int position = 1;
        for (Level level : levels.isEmpty() ? List.of(new Level(0, 0, 0)) : levels) {
          boolean first = entries.isEmpty();
          Body entry = entries.start(Entries.type(side));
          entry.price(270, level.price() == Prices.NONE ? 0 : level.price()).add(271, level.size());
          if (first) {
            entry.add(273, to.stamps().time(timeNs));
          }
          entry.add(336, mode).add(346, level.orders()).add(1023, position++);
        }
      }
      return finish(start(to, contract), entries);
    };
  }

  /** The mode for cross trades has no orders. */
  static Entry.Writer crossBook(SimulatedContract contract) {
    int mode = ReferenceMessages.mode(contract, ReferenceMessages.CROSS_MODE);
    return to -> {
      Entries entries = entries(to);
      for (Side side : Side.values()) {
        entries.start(Entries.type(side)).add(271, 0).add(336, mode);
      }
      return finish(start(to, contract), entries);
    };
  }

  /** A new request for a quote or, with size 0, its end. */
  static Entry.Writer indication(SimulatedContract contract, String id, long size, long timeNs) {
    return to -> {
      Body body = to.start("6").add(23, id).add(28, size == 0 ? "C" : "N");
      body.add(55, contract.symbol()).add(54, 1).add(27, size).add(25, "H");
      body.add(60, to.stamps().timestamp(timeNs));
      return Optional.of(
          body.add(336, ReferenceMessages.mode(contract, ReferenceMessages.RFQ_MODE)));
    };
  }

  /** An offer in the book of one request for a quote. */
  static Entry.Writer quote(SimulatedContract contract, String id, long size) {
    return to -> {
      Entries entries = entries(to);
      Body entry = entries.start('1').price(270, contract.highLimit()).add(271, size);
      entry.add(336, ReferenceMessages.mode(contract, ReferenceMessages.RFQ_MODE));
      entry.add(346, 1).add(1023, 1);
      Body start = to.start("W").add(262, to.requestId()).add(1500, id);
      return finish(ReferenceMessages.market(start).add(55, contract.symbol()), entries);
    };
  }

  static Entries entries(Delivery to) {
    return new Entries(to.subscription().request().types());
  }

  static Body start(Delivery to, SimulatedContract contract) {
    return ReferenceMessages.market(to.start("W").add(262, to.requestId()))
        .add(55, contract.symbol());
  }

  static Optional<Body> finish(Body start, Entries entries) {
    return entries.isEmpty() ? Optional.empty() : Optional.of(entries.appendTo(start));
  }
}
