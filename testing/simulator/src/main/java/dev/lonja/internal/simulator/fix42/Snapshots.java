package dev.lonja.internal.simulator.fix42;

import static dev.lonja.internal.simulator.fix42.Fix42Reading.BARE_UPDATES;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.NEWEST_FIRST;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.NO_POSITIONS;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.NO_TRADE_TIMES;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.NO_VOLUME;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.TRADE_DATES;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.TRADE_LISTS;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.VOLUME_RESTARTS;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.VOLUME_WITH_STATISTICS;
import static dev.lonja.internal.simulator.fix42.Fix42Reading.WHOLE_SECONDS;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Entries;
import dev.lonja.internal.simulator.fix.PriceRequest;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.market.Level;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedContract;
import dev.lonja.internal.simulator.market.Trade;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** Writes one client's snapshots (W), as the readings that are played say. */
final class Snapshots {
  enum Part {
    QUOTES,
    TRADES,
    STATISTICS
  }

  /** Why a snapshot is sent. */
  enum Cause {
    ANSWER,
    UPDATE,
    RESEND
  }

  private static final String SENT_ORDER_BY_ORDER = "XYZ";
  private static final int WHOLE_SECONDS_LENGTH = "14:30:00".length();

  private final Fix42Venue venue;
  private final Session session;

  Snapshots(Fix42Venue venue, Session session) {
    this.venue = venue;
    this.session = session;
  }

  /**
   * Sends some parts of an instrument. No entries would mean an empty book, so that is not sent.
   */
  void send(
      PriceRequest request, Listing listing, ShownFigures figures, Set<Part> parts, Cause cause) {
    SimulatedContract contract = listing.contract();
    Entries entries = new Entries(request.types());
    if (parts.contains(Part.QUOTES)) {
      for (Side side : Side.values()) {
        List<Level> levels = listing.book().side(side, request.depth());
        addSide(entries, side, levels, contract.symbol().equals(SENT_ORDER_BY_ORDER));
      }
    }
    if (parts.contains(Part.TRADES)) {
      addTrades(entries, figures);
    }
    if (parts.contains(Part.STATISTICS) && figures.count() > 0) {
      inSession(entries.start('4').price(270, figures.open()), figures);
      inSession(entries.start('7').price(270, figures.high()), figures);
      inSession(entries.start('8').price(270, figures.low()), figures);
    }
    if (entries.isEmpty() && !parts.contains(Part.QUOTES)) {
      return;
    }
    Body body = head(request, contract, cause);
    if (!venue.plays(NO_VOLUME)
        && (parts.contains(Part.STATISTICS) || !venue.plays(VOLUME_WITH_STATISTICS))) {
      body.add(387, figures.volume());
    }
    session.publish(entries.appendTo(body));
  }

  private Body head(PriceRequest request, SimulatedContract contract, Cause cause) {
    Body body = new Body("W");
    if (cause == Cause.RESEND) {
      body.flag(97, true);
    }
    if (cause != Cause.ANSWER && venue.plays(BARE_UPDATES)) {
      return body.add(55, contract.symbol());
    }
    body.add(262, request.id()).add(55, contract.symbol()).add(167, "CS");
    return body.add(107, contract.product().description());
  }

  private void addTrades(Entries entries, ShownFigures figures) {
    List<Trade> trades = new ArrayList<>(figures.recent());
    if (venue.plays(NEWEST_FIRST)) {
      Collections.reverse(trades);
    } else if (!venue.plays(TRADE_LISTS)) {
      trades = trades.subList(Math.max(0, trades.size() - 1), trades.size());
    }
    for (Trade trade : trades) {
      Body entry = entries.start('2').price(270, trade.price()).add(271, trade.size());
      if (venue.plays(TRADE_DATES)) {
        entry.add(272, session.stamps().dateAt(trade.timeNs()));
      }
      if (!venue.plays(NO_TRADE_TIMES)) {
        String time = session.stamps().time(trade.timeNs());
        entry.add(273, venue.plays(WHOLE_SECONDS) ? time.substring(0, WHOLE_SECONDS_LENGTH) : time);
      }
      inSession(entry, figures);
    }
  }

  private void inSession(Body entry, ShownFigures figures) {
    if (venue.plays(VOLUME_RESTARTS)) {
      entry.add(336, "S" + figures.session());
    }
  }

  private void addSide(Entries entries, Side side, List<Level> best, boolean byOrder) {
    List<Level> levels = new ArrayList<>(best);
    if (venue.plays(NO_POSITIONS)) {
      Collections.reverse(levels);
    }
    int position = 1;
    for (Level level : levels) {
      int parts = byOrder ? level.orders() : 1;
      for (int part = 0; part < parts; part++, position++) {
        long size = level.size() / parts + (part == 0 ? level.size() % parts : 0);
        Body entry = entries.start(Entries.type(side)).price(270, level.price()).add(271, size);
        if (byOrder) {
          entry.add(37, side.name() + position);
        } else {
          entry.add(346, level.orders());
        }
        if (!venue.plays(NO_POSITIONS)) {
          entry.add(290, position);
        }
      }
    }
  }
}
