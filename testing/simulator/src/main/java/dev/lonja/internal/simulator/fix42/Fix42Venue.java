package dev.lonja.internal.simulator.fix42;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.fix.Dialect;
import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.fix.SessionRefusal;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.MarketListener;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The FIX 4.2 venue. It asks for no password, and starts its numbers afresh for a Logon that is
 * numbered 1. Unless a {@link Fix42Reading} says otherwise, each snapshot holds the book, the last
 * trade and, in tag 387, the day's volume.
 */
public final class Fix42Venue extends Gateway<Fix42Client> implements MarketListener {
  private static final int TRADES_PER_SESSION = 40;
  private static final int REMEMBERED_IDS = 100_000;

  private final SimulatedMarket market;
  private final Map<String, ShownFigures> figures = new HashMap<>();
  private final Set<String> tradedToday = new HashSet<>();
  private final Set<String> usedIds = new LinkedHashSet<>();

  /** Shows a market to the clients {@code CLIENT1} to {@code CLIENT9}. */
  public Fix42Venue(SimulatedMarket market, Readings readings, Now now) {
    super(
        dialect(),
        IntStream.rangeClosed(1, Account.TRADERS)
            .mapToObj(client -> new Account("CLIENT" + client, "", ""))
            .toList(),
        readings,
        now);
    this.market = market;
  }

  private static Dialect dialect() {
    return new Dialect("FIX.4.2", "BROKER", "", "49 56 34 50? 57? 43? 97? 52 122? 369?")
        .withResends("123? 36")
        .accept("A", "98 108 95? 96? 141? 383? 553? 554?")
        .accept("V", "262 263 264 265? 266? 267>269 269* 146>55 55* 48?* 22?* 167?* 207?*")
        .accept("j", "45? 372 379? 380 58?");
  }

  @Override
  protected Fix42Client welcome(Session session, Account account, Request logon)
      throws SessionRefusal {
    boolean reset = logon.is(141, "Y");
    SessionRefusal.unless(!reset || logon.number(34) == 1, "A Logon with 141=Y must be numbered 1");
    if (logon.number(34) == 1) {
      account.resetSequences();
    }
    return new Fix42Client(this, session, market, reset);
  }

  ShownFigures figuresOf(Listing listing) {
    return figures.getOrDefault(listing.id(), ShownFigures.NONE);
  }

  /** Whether a client may use this request id, as far as its earlier connections go. */
  boolean takeRequestId(String client, String id) {
    if (!plays(Fix42Reading.REMEMBERS_REQUEST_IDS)) {
      return true;
    }
    if (usedIds.size() >= REMEMBERED_IDS) {
      usedIds.remove(usedIds.iterator().next());
    }
    return usedIds.add(client + " " + id);
  }

  @Override
  public void dayStarted(LocalDate day) {
    tradedToday.clear();
    if (!plays(Fix42Reading.YESTERDAYS_FIGURES)) {
      figures.clear();
    }
    logOut("End of the trading day");
  }

  @Override
  public void bookChanged(Listing listing, Set<Side> sides) {
    forEachClient(client -> client.changed(listing, Snapshots.Part.QUOTES));
  }

  @Override
  public void traded(Listing listing, Trade trade) {
    ShownFigures before = figuresOf(listing);
    boolean beginsSession =
        tradedToday.add(listing.id())
            || (plays(Fix42Reading.VOLUME_RESTARTS) && before.count() == TRADES_PER_SESSION);
    figures.put(listing.id(), (beginsSession ? before.nextSession() : before).after(trade));
    forEachClient(client -> client.traded(listing, before));
  }

  @Override
  public void statisticsRepeated(Listing listing) {
    forEachClient(client -> client.changed(listing, Snapshots.Part.STATISTICS));
  }
}
