package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.UnreadMessages;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Turns MexFix's application messages into events, for a live feed and a recording alike. */
final class MexFixMarket {
  final PriceMessages prices;
  final Rates rates;
  final NewsReader news;

  private final String market;
  private final EventSink sink;
  private final MarketListener listener;
  private final MexFixContracts contracts;
  private final TradingDays days;
  private final Recaps recaps;
  private final Counter unknownCodes;
  private final UnreadMessages unread;

  private boolean sawOldContracts;

  /** A market of which the {@code symbols} setting names these contracts. */
  MexFixMarket(
      String market, ZoneId zone, Set<String> symbols, EventSink sink, MarketListener listener) {
    this.market = market;
    this.sink = sink;
    this.listener = listener;
    contracts = new MexFixContracts(market, symbols, sink);
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
    unread = new UnreadMessages(sink);
    rates = new Rates(contracts, sink);
    days = new TradingDays(zone);
    recaps = new Recaps(contracts, days, sink);
    prices = new PriceMessages(contracts, rates, recaps, sink, listener);
    news = new NewsReader(market, zone, sink);
  }

  /** Publishes all of a message, or throws {@link BadMessage} and publishes none of it. */
  void read(FixMessage message, long nowNs) {
    long sentNs = message.originalTimeNs() == Times.NONE ? nowNs : message.originalTimeNs();
    if (message.type().equals("W")) {
      prices.read(message, sentNs, nowNs);
      sawOldContracts = true;
      return;
    }
    MexFixRefusal refusal = MexFixRefusal.in(message);
    if (refusal != null) {
      sawOldContracts |= refusal.noMatch();
      listener.onRefusal(refusal, message, nowNs);
      return;
    }
    switch (message.type()) {
      case "h" -> onSession(message, sentNs);
      case "y" -> onList(message, sentNs, nowNs);
      case "f" -> onStatus(message, sentNs);
      case "6" -> onInterest(message, sentNs);
      case "B" -> onNews(message, false, sentNs, nowNs);
      case "BD" -> onNetwork(message, nowNs);
      case "0" -> {}
      default -> unread.passOver(message);
    }
  }

  /** Reads a message that was lost with an earlier connection. Only its facts are still news. */
  void readResent(FixMessage message, long nowNs) {
    long sentNs = message.originalTimeNs() == Times.NONE ? nowNs : message.originalTimeNs();
    if (message.type().equals("B")) {
      onNews(message, true, sentNs, nowNs);
    } else if (message.type().equals("W")) {
      prices.readResent(message, sentNs, nowNs);
    }
  }

  /** Moves on to a trading day, unless that has been reached already. */
  void beginDay(LocalDate today, long timeNs) {
    LocalDate before = days.today();
    if (!today.isAfter(before)) {
      return;
    }
    days.begin(today);
    if (!before.equals(LocalDate.EPOCH)) {
      sink.publish(new Session(market, "", today, days.phase, timeNs, Map.of()));
      endInterests(timeNs);
      contracts.retire(today);
      contracts.all().forEach(contract -> contract.status.forgetDay());
    }
  }

  /** The subscriptions have ended: what comes next is a snapshot, and its trades are history. */
  void interrupt(long timeNs) {
    recaps.onBreak(true);
    days.phase = Phase.UNKNOWN;
    sawOldContracts = false;
    prices.interrupt();
    forgetTransients(timeNs);
  }

  /** Ends flashes and interests. Their ends may have been missed, and a snapshot tells of none. */
  void forgetTransients(long timeNs) {
    endInterests(timeNs);
    contracts.all().forEach(contract -> contract.status.forgetFlashing());
  }

  private void onSession(FixMessage message, long sentNs) {
    Map<String, String> details = new HashMap<>();
    details.computeIfAbsent("TradingSessionID", unused -> message.textOf(336));
    details.computeIfAbsent("TradSesMethod", unused -> message.textOf(338));
    String status = message.require(340).text();
    details.put("TradSesStatus", status);
    Phase phase =
        switch (status) {
          case "1" -> Phase.HALTED;
          case "2" -> Phase.TRADING;
          case "3" -> Phase.CLOSED;
          case "4" -> Phase.PRE_OPEN;
          default -> Phase.UNKNOWN;
        };
    days.phase = phase;
    unknownCodes.add(phase == Phase.UNKNOWN && !status.equals("0") ? 1 : 0);
    listener.requestNamed(message.textOf(335, "")).answer(listener);
    listener.onData();
    sink.publish(new Session(market, "", days.today(), phase, sentNs, details));
    for (MexFixContract contract : contracts.all()) {
      if (contract.published && contract.status.changesWith(phase)) {
        sink.publish(contract.status.show(contract.id, phase, sentNs));
      }
    }
    if (phase == Phase.CLOSED) {
      endInterests(sentNs);
    }
  }

  private void onList(FixMessage message, long sentNs, long nowNs) {
    boolean added = message.textOf(325, "N").equals("Y");
    List<SecurityList.Item> items = SecurityList.read(message, contracts);
    Request request = listener.requestNamed(message.textOf(320, "")).answer(listener);
    sawOldContracts |= !added;
    listener.onData();
    for (SecurityList.Item item : items) {
      MexFixContract contract = item.contract();
      if (contract.isUnwantedUnder(request)) {
        continue;
      }
      if (added && sawOldContracts) {
        recaps.onCreated(contract, message.sequence(), sentNs);
      }
      contract.published = true;
      sink.publish(rates.define(contract, item.definition()));
      listener.onListed(item, request, added, nowNs);
    }
  }

  private void onStatus(FixMessage message, long sentNs) {
    MexFixContract contract = contracts.named(message.require(55));
    if (contract.isUnwantedUnder(listener.requestNamed(message.textOf(324, "")))) {
      return;
    }
    boolean wasInAuction = contract.status.isInAuction();
    unknownCodes.add(contract.status.read(message) ? 0 : 1);
    contract.published = true;
    listener.onData();
    sink.publish(contract.status.show(contract.id, days.phase, sentNs));
    if (wasInAuction != contract.status.isInAuction()) {
      recaps.clearAuctionPrice(contract, sentNs);
    }
  }

  private void onNews(FixMessage message, boolean resent, long sentNs, long nowNs) {
    news.read(message, resent, sentNs, nowNs);
    listener.onNews();
  }

  private void onInterest(FixMessage message, long sentNs) {
    MexFixContract contract = contracts.named(message.require(55));
    long size = message.require(27).number();
    listener.onData();
    if (contract.published || !contract.unwanted) {
      Interests.update(contract, message.textOf(23, ""), size, sentNs, sink);
    }
  }

  private void endInterests(long timeNs) {
    contracts.all().forEach(contract -> Interests.end(contract, timeNs, sink));
  }

  private void onNetwork(FixMessage message, long nowNs) {
    String status = message.require(928).text();
    String text = message.textOf(929, "928=" + status);
    String why = "the gateway has lost its link to the exchange: " + text;
    listener.onLink(
        status.equals("1") ? null : new Reason(Reason.Code.VENUE_LINK_DOWN, why), nowNs);
  }
}
