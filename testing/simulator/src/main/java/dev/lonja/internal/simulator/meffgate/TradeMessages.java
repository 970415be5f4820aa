package dev.lonja.internal.simulator.meffgate;

import static dev.lonja.internal.simulator.meffgate.PriceMessages.entries;
import static dev.lonja.internal.simulator.meffgate.PriceMessages.finish;
import static dev.lonja.internal.simulator.meffgate.PriceMessages.start;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Entries;
import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.SimulatedContract;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Readings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes MEFFGate's trades and statistics. After the snapshot, an unchanged figure is left out. */
final class TradeMessages {
  /** What a trade entry tells of its trade. */
  private enum Report {
    PLAIN,
    WITHOUT_SIZE,
    FULL_DETAILS,
    AMENDMENT,
    COUNTERTRADE
  }

  /** Under the readings that touch only some trades, every so many trades are touched. */
  private static final int EVERY = 11;

  private final Readings readings;

  TradeMessages(Readings readings) {
    this.readings = readings;
  }

  /** Every figure that there is, with the last trade and its id: history, to a new client. */
  Entry.Writer statistics(Listing listing) {
    SimulatedContract contract = listing.contract();
    Statistics figures = listing.statistics();
    return to -> {
      Entries entries = entries(to);
      Trade last = figures.lastTrade();
      if (last != null) {
        describe(entries.start('2'), contract, last, Report.PLAIN, to.stamps());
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

  /** The messages of a new trade. */
  List<Entry.Writer> trade(Listing listing, Trade trade) {
    boolean withheld =
        trade.kind() == Trade.Kind.BLOCK && readings.has(MeffGateReading.SIZE_WITHHELD);
    List<Entry.Writer> messages =
        withStatistics(listing, trade, withheld ? Report.WITHOUT_SIZE : Report.PLAIN);
    if (withheld) {
      messages.add(message(listing, trade, Report.FULL_DETAILS, false));
    } else if (readings.has(MeffGateReading.AMENDMENTS) && trade.number() % EVERY == 1) {
      messages.add(message(listing, trade, Report.AMENDMENT, false));
    }
    return messages;
  }

  /** The messages of a countertrade, which takes a trade off the volume. */
  List<Entry.Writer> countertrade(Listing listing, Trade trade) {
    return withStatistics(listing, trade, Report.COUNTERTRADE);
  }

  /** A trade entry that only states the last price again. */
  Entry.Writer lastPrice(SimulatedContract contract, Trade last) {
    return to -> {
      Entries entries = entries(to);
      if (readings.has(MeffGateReading.LAST_TRADE_WITH_ID)) {
        describe(entries.start('2'), contract, last, Report.PLAIN, to.stamps());
      } else {
        entries.start('2').price(270, last.price()).add(271, last.size());
      }
      return finish(start(to, contract), entries);
    };
  }

  /** An auction's price comes as an opening price. */
  static Entry.Writer auctionPrice(SimulatedContract contract, long price) {
    return to -> {
      Entries entries = entries(to);
      entries.price('4', price);
      return finish(start(to, contract), entries);
    };
  }

  static Entry.Writer settlement(Listing listing) {
    SimulatedContract contract = listing.contract();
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

  private List<Entry.Writer> withStatistics(Listing listing, Trade trade, Report report) {
    boolean before = readings.has(MeffGateReading.STATISTICS_BEFORE_TRADE);
    boolean apart = before || readings.has(MeffGateReading.STATISTICS_AFTER_TRADE);
    List<Entry.Writer> messages = new ArrayList<>(List.of(message(listing, trade, report, !apart)));
    if (apart) {
      messages.add(before ? 0 : 1, message(listing, trade, null, true));
    }
    return messages;
  }

  /** A message with a report of the trade, with the figures that the trade changed, or both. */
  private Entry.Writer message(
      Listing listing, Trade trade, @Nullable Report report, boolean withFigures) {
    SimulatedContract contract = listing.contract();
    Statistics figures = listing.statistics();
    return to -> {
      Entries entries = entries(to);
      Body start = start(to, contract);
      if (report != null) {
        describe(entries.start('2'), contract, trade, report, to.stamps());
        if (!entries.isEmpty()) {
          addEvents(start, trade, report);
        }
      }
      if (withFigures && trade.setsLastPrice()) {
        entries.price('4', ifSetBy(trade, figures.open()));
        entries.price('7', ifSetBy(trade, figures.high()));
        entries.price('8', ifSetBy(trade, figures.low()));
      }
      if (withFigures) {
        entries.start('B').add(271, figures.volume());
      }
      return finish(start, entries);
    };
  }

  private static long ifSetBy(Trade trade, long figure) {
    return figure == trade.price() ? figure : Prices.NONE;
  }

  private void addEvents(Body body, Trade trade, Report report) {
    boolean revises = report == Report.AMENDMENT || report == Report.COUNTERTRADE;
    boolean flagged = revises && readings.has(MeffGateReading.REVISIONS_FLAGGED);
    int related = hasOwnId(report) ? trade.number() : trade.parent();
    boolean priced = !setsLast(trade, report);
    int count = (revises ? 1 : 0) + (flagged ? 1 : 0) + (related != 0 ? 1 : 0) + (priced ? 1 : 0);
    if (count > 0) {
      body.add(864, count);
    }
    if (revises) {
      body.add(865, 201).add(868, 0);
    }
    if (related != 0) {
      body.add(865, 204).add(868, related);
    }
    if (priced) {
      body.add(865, 205).price(867, trade.price());
    }
    if (flagged) {
      body.add(865, 212).add(868, report == Report.AMENDMENT ? "\"AMND\"" : "\"CANC\"");
    }
  }

  private void describe(
      Body entry, SimulatedContract contract, Trade trade, Report report, Stamps stamps) {
    boolean block = trade.kind() == Trade.Kind.BLOCK;
    if (setsLast(trade, report)) {
      entry.price(270, trade.price());
    }
    if (report != Report.WITHOUT_SIZE) {
      entry.add(271, trade.size());
    }
    int mode = block ? ReferenceMessages.CROSS_MODE : ReferenceMessages.BOOK_MODE;
    entry.add(336, ReferenceMessages.mode(contract, mode));
    entry.add(1024, block ? 1 : trade.kind() == Trade.Kind.AUCTION ? 5 : 0).add(828, block ? 1 : 0);
    if (report == Report.WITHOUT_SIZE || report == Report.FULL_DETAILS) {
      entry.add(1934, report == Report.WITHOUT_SIZE ? 13 : 19);
    }
    entry.add(1390, report == Report.FULL_DETAILS ? 2 : 1);
    if (hasOwnId(report)) {
      entry.add(880, report.name().substring(0, 1) + trade.number());
    } else if (report != Report.PLAIN || !lacksId(trade)) {
      entry.add(880, trade.number());
    }
    String time = stamps.timestamp(trade.timeNs());
    entry.add(768, 2).add(769, time).add(770, 1).add(769, time).add(770, 11);
  }

  private boolean lacksId(Trade trade) {
    return readings.has(MeffGateReading.TRADES_WITHOUT_ID) && trade.number() % EVERY == 0;
  }

  /** Whether the report has a number of its own, and so names the trade in an event. */
  private boolean hasOwnId(Report report) {
    return switch (report) {
      case PLAIN, WITHOUT_SIZE -> false;
      case FULL_DETAILS -> readings.has(MeffGateReading.DETAILS_UNDER_NEW_ID);
      case AMENDMENT, COUNTERTRADE -> true;
    };
  }

  private static boolean setsLast(Trade trade, Report report) {
    return report == Report.PLAIN && trade.setsLastPrice();
  }
}
