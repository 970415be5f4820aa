package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.fix.Account;
import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Dialect;
import dev.lonja.internal.simulator.fix.FixSessionReading;
import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.internal.simulator.fix.Request;
import dev.lonja.internal.simulator.fix.Session;
import dev.lonja.internal.simulator.fix.SessionRefusal;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.MarketListener;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Phase;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import dev.lonja.internal.simulator.wire.Ring;
import java.time.Duration;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The MexFix gateway. Sequence numbers outlive connections and restarts, and start from 1 at
 * midnight in Mexico City. Unless a {@link MexFixReading} says otherwise, every trade shows as the
 * last trade and adds to its instrument's volume, and a cancellation takes it off again.
 */
public final class MexFixVenue extends Gateway<MexFixClient> implements MarketListener {
  /** The member whose traders may log on. */
  public static final String MEMBER = "MEMBER";

  /** Every trader's password. */
  public static final String PASSWORD = "mexfix-sim";

  private static final int NEWS_KEPT = 100;

  private final SimulatedMarket market;
  private final Now now;
  private final List<Account> accounts;
  private final long logonSpacingNs;
  private final Map<Account, Long> lastLogonNs = new HashMap<>();
  private final Map<Account, Long> newsSent = new HashMap<>();
  private final Ring<Body> news = new Ring<>(NEWS_KEPT);
  private final ShownStatistics shown;

  /** The contracts whose trades wait to go out as one message. */
  private final Map<String, Listing> conflated = new LinkedHashMap<>();

  private LocalDate sequenceDay;

  /** Shows a market, and refuses a Logon that follows the one before within the spacing. */
  public MexFixVenue(SimulatedMarket market, Duration logonSpacing, Readings readings, Now now) {
    this(market, logonSpacing, readings, now, Account.traders(MEMBER, PASSWORD));
  }

  private MexFixVenue(
      SimulatedMarket market,
      Duration logonSpacing,
      Readings readings,
      Now now,
      List<Account> accounts) {
    super(dialect(readings), accounts, readings, now);
    this.market = market;
    this.now = now;
    this.accounts = accounts;
    this.shown = new ShownStatistics(readings, now);
    this.logonSpacingNs = logonSpacing.toNanos();
    this.sequenceDay = now.date(Mic.XEMD.zone());
  }

  private static Dialect dialect(Readings readings) {
    boolean byGroup = readings.has(MexFixReading.EDITION_2010);
    String group = byGroup ? " 48? 200?" : "";
    return new Dialect("FIX.4.4", "XEMD", "M1", "49 56 115? 34 50 57 116? 129? 43? 52 122?")
        .withResends("123 36")
        .accept("A", "98 108 141? 553 554")
        .accept("g", "335 263")
        .accept("x", "320 559 55:16 22? 461?:6 263? 5682?" + group)
        .accept("e", "324 55:16 22? 461?:6 263" + group)
        .accept(
            "V",
            "262 263 264 265? 267>269 269* 146>55 55*:16 22?* 461?*:6" + group.replace("?", "?*"))
        .accept("j", "45 372 379? 380 58?")
        .accept("B", "61? 148 33>58 58:78");
  }

  /** Sends the trades that wait, and starts the sequence numbers afresh after midnight. */
  public void followDate() {
    releaseTrades();
    LocalDate today = now.date(Mic.XEMD.zone());
    if (today.isAfter(sequenceDay)) {
      sequenceDay = today;
      if (!plays(FixSessionReading.NUMBERS_OUTLAST_THE_DAY)) {
        resetSequences();
      }
    }
  }

  /** Logs everybody out, and numbers both directions from 1 again. */
  public void resetSequences() {
    logOut("End of the FIX session");
    accounts.forEach(Account::resetSequences);
  }

  @Override
  protected MexFixClient welcome(Session session, Account account, Request logon)
      throws SessionRefusal {
    Account spaced = plays(MexFixReading.LOGONS_SPACED_BY_MEMBER) ? accounts.get(0) : account;
    Long previousNs = lastLogonNs.get(spaced);
    SessionRefusal.unless(
        previousNs == null || now.ns() - previousNs >= logonSpacingNs,
        "Too soon after the previous Logon");
    lastLogonNs.put(spaced, now.ns());
    SessionRefusal.unless(!logon.has(141) || logon.is(141, "N"), "ResetSeqNumFlag must be N");
    SessionRefusal.unless(account.authenticates(logon), "Invalid username or password");
    return new MexFixClient(this, session, account, market, now);
  }

  Statistics statistics(Listing listing) {
    return shown.of(listing);
  }

  void releaseTrades() {
    if (!conflated.isEmpty()) {
      List<Listing> traded = List.copyOf(conflated.values());
      conflated.clear();
      traded.forEach(this::statisticsRepeated);
    }
  }

  /** Sends the day's news: all of it, or what an account has not had yet. */
  void sendNews(Account account, Session session, boolean all) {
    news.from(all ? 0 : newsSent.getOrDefault(account, 0L)).forEach(session::publish);
    newsSent.put(account, news.end());
  }

  @Override
  public void dayStarted(LocalDate day) {
    logOut("End of the trading day");
    news.clear();
    newsSent.clear();
  }

  @Override
  public void sessionChanged(boolean open) {
    forEachClient(MexFixClient::sessionChanged);
  }

  @Override
  public void listed(Listing listing, boolean duringDay) {
    shown.listed(listing, duringDay, market.day());
    forEachClient(client -> client.listed(listing));
  }

  @Override
  public void delisted(Listing listing) {
    shown.delisted(listing);
  }

  @Override
  public void bookChanged(Listing listing, Set<Side> sides) {
    releaseTrades();
    forEachClient(client -> client.bookChanged(listing, sides));
  }

  @Override
  public void traded(Listing listing, Trade trade) {
    if (!shown.shows(trade)) {
      return;
    }
    for (Statistics figures : shown.traded(listing, trade)) {
      if (plays(MexFixReading.CONFLATED_TRADES)) {
        conflated.put(listing.id(), listing);
      } else {
        forEachClient(client -> client.statisticsChanged(listing, figures, Prices.NONE));
      }
    }
  }

  @Override
  public void tradeCancelled(Listing listing, Trade trade) {
    if (shown.shows(trade) && !plays(MexFixReading.CANCELLED_VOLUME_STAYS)) {
      releaseTrades();
      shown.cancelled(listing, trade);
      statisticsRepeated(listing);
    }
  }

  @Override
  public void settled(Listing listing) {
    shown.settled(listing);
    statisticsRepeated(listing);
  }

  @Override
  public void statisticsRepeated(Listing listing) {
    auctionPriced(listing, Prices.NONE);
  }

  @Override
  public void auctionPriced(Listing listing, long price) {
    conflated.remove(listing.id());
    forEachClient(client -> client.statisticsChanged(listing, shown.of(listing), price));
  }

  /** In version 2.3, two members show interest as an auction begins, and then withdraw it. */
  @Override
  public void phaseChanged(Listing listing) {
    forEachClient(client -> client.phaseChanged(listing));
    if (plays(MexFixReading.EDITION_2010) && listing.phase() == Phase.AUCTION) {
      for (long size : new long[] {100, 150, 0}) {
        forEachClient(client -> client.interestChanged(listing, size));
      }
    }
  }

  @Override
  public void news(String headline, String text) {
    news.add(new Body("B").add(61, 0).add(148, headline).add(33, 1).add(58, text));
    forEachClient(MexFixClient::newsAdded);
  }
}
