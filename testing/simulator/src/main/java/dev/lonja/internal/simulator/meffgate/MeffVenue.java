package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.MarketListener;
import dev.lonja.internal.simulator.market.Phase;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedContract;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.meffgate.Entry.Topic;
import dev.lonja.internal.simulator.reading.Reading;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import java.time.LocalDate;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** MEFF's central system: it numbers what happens in the market, for its two gateways. */
public final class MeffVenue implements MarketListener {
  /** The member whose traders may log on. */
  public static final String MEMBER = "A001";

  /** Every trader's password, until it is changed. */
  public static final String PASSWORD = "meff-sim";

  private final SimulatedMarket market;
  private final Readings readings;
  private final TradeMessages trades;
  private final Now now;
  private final int capacity;
  private final List<MeffGateway> gateways;
  private BusinessSession business;
  private long openedNs;
  private long indications;

  /** Shows a market, and can resume from any of the latest {@code capacity} messages of the day. */
  public MeffVenue(SimulatedMarket market, int capacity, Readings readings, Now now) {
    this.readings = readings;
    this.trades = new TradeMessages(readings);
    this.market = market;
    market.cancellations(readings.has(MeffGateReading.COUNTERTRADES));
    this.now = now;
    this.capacity = capacity;
    this.business = new BusinessSession(market.day(), capacity, readings);
    List<Account> accounts = Account.traders(MEMBER, PASSWORD);
    this.gateways =
        List.of(
            new MeffGateway(this, accounts, readings, now),
            new MeffGateway(this, accounts, readings, now));
  }

  /** Whether the simulation plays a reading. */
  public boolean plays(Reading reading) {
    return readings.has(reading);
  }

  /** The two gateways, in the order of the configuration's endpoints. */
  public List<MeffGateway> gateways() {
    return gateways;
  }

  BusinessSession business() {
    return business;
  }

  long openedNs() {
    return openedNs;
  }

  Collection<Listing> listings() {
    return market.listings();
  }

  @Override
  public void dayStarted(LocalDate day) {
    gateways.forEach(gateway -> gateway.logOut("End of the business session"));
    business = new BusinessSession(day, capacity, readings);
    openedNs = now.ns();
  }

  @Override
  public void sessionChanged(boolean open) {
    for (int mode : ReferenceMessages.ALL_MODES) {
      add(Topic.SESSION, null, ReferenceMessages.session(mode, open, now.ns()));
    }
  }

  @Override
  public void listed(Listing listing, boolean duringDay) {
    SimulatedContract contract = listing.contract();
    if (duringDay) {
      add(Topic.DEFINITION_UPDATE, contract, ReferenceMessages.update(contract, "A", now.ns()));
    } else {
      add(Topic.DEFINITION, contract, ReferenceMessages.definition(contract));
    }
    add(Topic.STATUS, contract, ReferenceMessages.status(listing, true, now.ns()));
    if (!plays(MeffGateReading.NO_STATISTICS_UNTIL_TRADED)) {
      add(Topic.STATISTICS, contract, trades.statistics(listing));
    }
  }

  @Override
  public void delisted(Listing listing) {
    SimulatedContract contract = listing.contract();
    add(Topic.DEFINITION_UPDATE, contract, ReferenceMessages.update(contract, "D", now.ns()));
  }

  @Override
  public void bookChanged(Listing listing, Set<Side> sides) {
    Set<Side> sent = plays(MeffGateReading.BOTH_SIDES) ? EnumSet.allOf(Side.class) : sides;
    add(Topic.BOOK, listing.contract(), PriceMessages.book(listing, sent, now.ns()));
  }

  @Override
  public void traded(Listing listing, Trade trade) {
    for (Entry.Writer writer : trades.trade(listing, trade)) {
      add(Topic.STATISTICS, listing.contract(), writer);
    }
  }

  @Override
  public void tradeCancelled(Listing listing, Trade trade) {
    for (Entry.Writer writer : trades.countertrade(listing, trade)) {
      add(Topic.STATISTICS, listing.contract(), writer);
    }
  }

  @Override
  public void auctionPriced(Listing listing, long price) {
    SimulatedContract contract = listing.contract();
    add(Topic.STATISTICS, contract, TradeMessages.auctionPrice(contract, price));
  }

  @Override
  public void statisticsRepeated(Listing listing) {
    Trade last = listing.statistics().lastTrade();
    if (last != null) {
      add(Topic.STATISTICS, listing.contract(), trades.lastPrice(listing.contract(), last));
    }
  }

  @Override
  public void settled(Listing listing) {
    add(Topic.STATISTICS, listing.contract(), TradeMessages.settlement(listing));
  }

  @Override
  public void phaseChanged(Listing listing) {
    add(Topic.STATUS, listing.contract(), ReferenceMessages.status(listing, false, now.ns()));
    if (listing.phase() == Phase.HALTED && readings.has(MeffGateReading.FAMILY_STATUS_IN_HALT)) {
      add(
          Topic.STATUS,
          listing.contract(),
          ReferenceMessages.familyTrades(listing.contract(), now.ns()));
    }
  }

  @Override
  public void quoteRequested(Listing listing, long size) {
    SimulatedContract contract = listing.contract();
    String id = "RFQ" + ++indications;
    add(Topic.INDICATION, contract, PriceMessages.indication(contract, id, size, now.ns()));
    add(Topic.INDICATION, contract, PriceMessages.quote(contract, id, size));
    add(Topic.INDICATION, contract, PriceMessages.indication(contract, id, 0, now.ns()));
  }

  @Override
  public void news(String headline, String text) {
    add(Topic.NEWS, null, ReferenceMessages.news(headline, text, now.ns()));
  }

  private void add(Topic topic, @Nullable SimulatedContract contract, Entry.Writer writer) {
    Entry entry = business.add(topic, contract, now.ns(), writer);
    for (MeffGateway gateway : gateways) {
      gateway.forEachClient(client -> client.deliver(entry));
    }
  }
}
