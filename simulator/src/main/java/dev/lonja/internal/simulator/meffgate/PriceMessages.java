package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Entries;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Book;
import dev.lonja.internal.simulator.market.Contract;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Writes MEFFGate's prices. After the snapshot, a side or a figure that is unchanged is left out.
 */
final class PriceMessages {
  private PriceMessages() {}

  static Entry.Writer book(Listing listing, Set<Side> sides, long timeNs) {
    Contract contract = listing.contract();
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

  /** Every figure that there is, with the last trade and its id: history, to a new client. */
  static Entry.Writer statistics(Listing listing) {
    Contract contract = listing.contract();
    Statistics figures = listing.statistics();
    return to -> {
      Entries entries = entries(to);
      Trade last = figures.lastTrade();
      if (last != null) {
        describe(entries.start('2'), contract, last, to.stamps());
      }
      entries.price('4', figures.open());
      entries.price('6', figures.settlement());
      entries.price('7', figures.high());
      entries.price('8', figures.low());
      entries.start('B').add(271, figures.volume());
      entries.start('C').add(271, figures.openInterest());
      entries.price('M', figures.previousSettlement());
      return finish(start(to, contract), entries);
    };
  }

  static Entry.Writer trade(Listing listing, Trade trade) {
    Contract contract = listing.contract();
    Statistics figures = listing.statistics();
    return to -> {
      Entries entries = entries(to);
      describe(entries.start('2'), contract, trade, to.stamps());
      Body start = start(to, contract);
      if (!entries.isEmpty()) {
        addEvents(start, trade);
      }
      if (trade.setsLastPrice()) {
        entries.price('4', ifSetBy(trade, figures.open()));
        entries.price('7', ifSetBy(trade, figures.high()));
        entries.price('8', ifSetBy(trade, figures.low()));
      }
      entries.start('B').add(271, figures.volume());
      return finish(start, entries);
    };
  }

  /** A trade entry without TrdMatchID, which only states the last price. */
  static Entry.Writer lastPrice(Contract contract, Trade last) {
    return to -> {
      Entries entries = entries(to);
      entries.start('2').price(270, last.price()).add(271, last.size());
      return finish(start(to, contract), entries);
    };
  }

  static Entry.Writer settlement(Listing listing) {
    Contract contract = listing.contract();
    long price = listing.statistics().settlement();
    return to -> {
      Entries entries = entries(to);
      Body entry = entries.start('6');
      if (price != 0) {
        entry.price(270, price);
      }
      return finish(start(to, contract), entries);
    };
  }

  /** A new request for a quote or, with size 0, its end. */
  static Entry.Writer indication(Contract contract, String id, long size, long timeNs) {
    return to -> {
      Body body = to.start("6").add(23, id).add(28, size == 0 ? "C" : "N");
      body.add(55, contract.symbol()).add(54, 1).add(27, size).add(25, "H");
      body.add(60, to.stamps().timestamp(timeNs));
      return Optional.of(
          body.add(336, ReferenceMessages.mode(contract, ReferenceMessages.RFQ_MODE)));
    };
  }

  /** An offer in the book of one request for a quote. */
  static Entry.Writer quote(Contract contract, String id, long size) {
    return to -> {
      Entries entries = entries(to);
      Body entry = entries.start('1').price(270, contract.highLimit()).add(271, size);
      entry.add(336, ReferenceMessages.mode(contract, ReferenceMessages.RFQ_MODE));
      entry.add(346, 1).add(1023, 1);
      Body start = to.start("W").add(262, to.requestId()).add(1500, id);
      return finish(ReferenceMessages.market(start).add(55, contract.symbol()), entries);
    };
  }

  private static long ifSetBy(Trade trade, long figure) {
    return figure == trade.price() ? figure : Prices.NONE;
  }

  private static void addEvents(Body body, Trade trade) {
    if (trade.parent() != 0) {
      body.add(864, 2).add(865, 204).add(868, trade.parent());
      body.add(865, 205).price(867, trade.price());
    } else if (!trade.setsLastPrice()) {
      body.add(864, 1).add(865, 205).price(867, trade.price());
    }
  }

  private static void describe(Body entry, Contract contract, Trade trade, Stamps stamps) {
    boolean block = trade.kind() == Trade.Kind.BLOCK;
    if (trade.setsLastPrice()) {
      entry.price(270, trade.price());
    }
    int mode = block ? ReferenceMessages.CROSS_MODE : ReferenceMessages.BOOK_MODE;
    entry.add(271, trade.size()).add(336, ReferenceMessages.mode(contract, mode));
    entry.add(1024, block ? 1 : trade.kind() == Trade.Kind.AUCTION ? 5 : 0);
    String time = stamps.timestamp(trade.timeNs());
    entry.add(828, block ? 1 : 0).add(1390, 1).add(880, trade.number());
    entry.add(768, 2).add(769, time).add(770, 1).add(769, time).add(770, 11);
  }

  private static Entries entries(Delivery to) {
    return new Entries(to.subscription().request().types());
  }

  private static Body start(Delivery to, Contract contract) {
    return ReferenceMessages.market(to.start("W").add(262, to.requestId()))
        .add(55, contract.symbol());
  }

  private static Optional<Body> finish(Body start, Entries entries) {
    return entries.isEmpty() ? Optional.empty() : Optional.of(entries.appendTo(start));
  }
}
