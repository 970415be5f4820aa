package dev.lonja.internal.simulator.fix42;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.fix.Dialect;
import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.internal.simulator.fix.Refusal;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Market;
import dev.lonja.internal.simulator.market.MarketListener;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import java.time.LocalDate;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The FIX 4.2 venue. It asks for no password, and starts its numbers afresh for a Logon that is
 * numbered 1. Each snapshot holds the book, the last trade and, in tag 387, the day's volume.
 */
public final class Fix42Venue extends Gateway<Fix42Client> implements MarketListener {
  private final Market market;

  /** Shows a market to the clients {@code CLIENT1} to {@code CLIENT9}. */
  public Fix42Venue(Market market, Readings readings, Now now) {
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
  protected Fix42Client welcome(Session session, Account account, Request logon) throws Refusal {
    boolean reset = logon.is(141, "Y");
    Refusal.unless(!reset || logon.number(34) == 1, "A Logon with 141=Y must be numbered 1");
    if (logon.number(34) == 1) {
      account.resetSequences();
    }
    return new Fix42Client(this, session, market, reset);
  }

  @Override
  public void dayStarted(LocalDate day) {
    logOut("End of the trading day");
  }

  @Override
  public void bookChanged(Listing listing, Set<Side> sides) {
    statisticsRepeated(listing);
  }

  @Override
  public void traded(Listing listing, Trade trade) {
    statisticsRepeated(listing);
  }

  @Override
  public void statisticsRepeated(Listing listing) {
    forEachClient(client -> client.changed(listing));
  }
}
