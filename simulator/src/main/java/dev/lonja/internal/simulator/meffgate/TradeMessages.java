package dev.lonja.internal.simulator.meffgate;

import static dev.lonja.internal.simulator.meffgate.PriceMessages.entries;
import static dev.lonja.internal.simulator.meffgate.PriceMessages.finish;
import static dev.lonja.internal.simulator.meffgate.PriceMessages.start;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Entries;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Contract;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Readings;
import java.util.List;

/** Writes MEFFGate's trades and statistics. After the snapshot, an unchanged figure is left out. */
final class TradeMessages {
  private TradeMessages() {}

  /** Every figure that there is, with the last trade and its id: history, to a new client. */
  static Entry.Writer statistics(Listing listing, Readings readings) {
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
      if (!readings.has(MeffGateReading.NO_STATISTICS_UNTIL_TRADED)) {
        entries.start('C').add(271, figures.openInterest());
        entries.price('M', figures.previousSettlement());
      }
      return finish(start(to, contract), entries);
    };
  }

  static List<Entry.Writer> trade(Listing listing, Trade trade, Readings readings) {
    Contract contract = listing.contract();
    Statistics figures = listing.statistics();
    return List.of(
        to -> {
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
        });
  }

  /** A trade entry that only states the last price again. */
  static Entry.Writer lastPrice(Contract contract, Trade last, Readings readings) {
    return to -> {
      Entries entries = entries(to);
      if (readings.has(MeffGateReading.LAST_TRADE_WITH_ID)) {
        describe(entries.start('2'), contract, last, to.stamps());
      } else {
        entries.start('2').price(270, last.price()).add(271, last.size());
      }
      return finish(start(to, contract), entries);
    };
  }

  /** An auction's price comes as an opening price. */
  static Entry.Writer auctionPrice(Contract contract, long price) {
    return to -> {
      Entries entries = entries(to);
      entries.price('4', price);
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
}
