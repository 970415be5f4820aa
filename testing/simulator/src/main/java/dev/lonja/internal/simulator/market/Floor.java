package dev.lonja.internal.simulator.market;

import dev.lonja.internal.simulator.wire.Now;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The current listings of one market. Every change goes through here, to every listener. */
final class Floor {
  private final Mic mic;
  private final Now now;
  private final List<MarketListener> listeners = new ArrayList<>();
  private final Map<String, Listing> listings = new LinkedHashMap<>();
  private final List<String> ids = new ArrayList<>();
  private final Map<String, Integer> tradeNumbers = new HashMap<>();
  private LocalDate day = LocalDate.EPOCH;
  private LocalDate numberedOn = LocalDate.EPOCH;

  Floor(Mic mic, Now now) {
    this.mic = mic;
    this.now = now;
  }

  void listen(MarketListener listener) {
    listeners.add(listener);
  }

  void tell(Consumer<MarketListener> event) {
    listeners.forEach(event);
  }

  LocalDate day() {
    return day;
  }

  List<String> ids() {
    return ids;
  }

  Collection<Listing> listings() {
    return Collections.unmodifiableCollection(listings.values());
  }

  Listing get(String id) {
    Listing listing = listings.get(id);
    if (listing == null) {
      throw new IllegalArgumentException(id + " is not listed on " + mic);
    }
    return listing;
  }

  void startDay(LocalDate newDay) {
    LocalDate today = now.date(mic.zone());
    day = newDay;
    listings.clear();
    ids.clear();
    // MEFF is taken not to use a trade's number twice on one date, even in another session.
    if (mic != Mic.XMRV || !today.equals(numberedOn)) {
      tradeNumbers.clear();
    }
    numberedOn = today;
    tell(listener -> listener.dayStarted(newDay));
  }

  void list(Listing listing, boolean duringDay) {
    ids.add(listing.id());
    put(listing);
    tell(listener -> listener.listed(listing, duringDay));
  }

  void delist(Listing listing) {
    ids.remove(listing.id());
    listings.remove(listing.id());
    tell(listener -> listener.delisted(listing));
  }

  void setSide(String id, Side side, List<Level> levels) {
    Listing before = get(id);
    if (!before.book().side(side).equals(levels)) {
      Listing after = put(before.with(before.book().with(side, levels)));
      tell(listener -> listener.bookChanged(after, EnumSet.of(side)));
    }
  }

  /** Changes both sides: in one event, except on MexDer, where INTRA has no message for that. */
  void setBook(String id, Book book) {
    if (mic == Mic.XEMD) {
      setSide(id, Side.BID, book.bids());
      setSide(id, Side.ASK, book.asks());
    } else {
      Listing after = put(get(id).with(book));
      tell(listener -> listener.bookChanged(after, EnumSet.allOf(Side.class)));
    }
  }

  void setPhase(String id, Phase phase) {
    Listing after = put(get(id).with(phase));
    tell(listener -> listener.phaseChanged(after));
  }

  Trade trade(String id, Trade.Kind kind, long price, long size, int parent) {
    Listing before = get(id);
    int number = tradeNumbers.merge(mic == Mic.XMRV ? "" : id, 1, Integer::sum);
    boolean setsLast = mic != Mic.XMRV || (parent == 0 && kind != Trade.Kind.BLOCK);
    Trade trade = new Trade(id, day, number, kind, price, size, now.ns(), parent, setsLast);
    Listing after = put(before.with(before.statistics().after(trade)));
    tell(listener -> listener.traded(after, trade));
    return trade;
  }

  void cancel(Trade trade) {
    Listing before = get(trade.instrument());
    Listing after = put(before.with(before.statistics().without(trade)));
    tell(listener -> listener.tradeCancelled(after, trade));
  }

  void settle(String id) {
    Listing before = get(id);
    Listing after = put(before.with(before.statistics().settled()));
    tell(listener -> listener.settled(after));
  }

  private Listing put(Listing listing) {
    listings.put(listing.id(), listing);
    return listing;
  }
}
