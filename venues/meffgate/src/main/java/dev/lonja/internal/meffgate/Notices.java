package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.NewsFields;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** News (B), indications of interest (6) and the quotes that answer them: facts with no id. */
final class Notices {
  private static final int REMEMBERED = 100_000;
  private static final int OPEN_REQUESTS = 10_000;

  private record Answers(Levels bids, Levels asks) {}

  private static final Answers NO_ANSWERS = new Answers(Levels.EMPTY, Levels.EMPTY);

  private final EventSink sink;
  private final MeffGateContracts contracts;
  private final VenueClock clock;
  private final Stamp stamp;
  private final Seen<Boolean> seen = new Seen<>(REMEMBERED);
  private final Seen<Answers> answers = new Seen<>(OPEN_REQUESTS);

  Notices(EventSink sink, MeffGateContracts contracts, VenueClock clock, Stamp stamp) {
    this.sink = sink;
    this.contracts = contracts;
    this.clock = clock;
    this.stamp = stamp;
  }

  void beginDay() {
    seen.clear();
    forgetAnswers();
  }

  /** The gateway is about to send every open request's answers afresh. */
  void forgetAnswers() {
    answers.clear();
  }

  void readNews(FixMessage message) {
    publishOnce(NewsFields.read(message, contracts.market, clock.timeNs(message, 42)));
  }

  void readIndication(FixMessage message) {
    MeffGateContract contract = contracts.obtain(message.require(55));
    String id = message.require(23).text();
    Rfq.Action action =
        switch (message.require(28).code()) {
          case 'N' -> Rfq.Action.NEW;
          case 'R' -> Rfq.Action.REPLACE;
          case 'C' -> Rfq.Action.CANCEL;
          default -> throw message.invalid("N, R or C");
        };
    Side side =
        switch (message.textOf(54, "")) {
          case "1" -> Side.BUY;
          case "2" -> Side.SELL;
          default -> null;
        };
    long price = message.find(44) ? message.price() : Prices.NONE;
    long size = message.find(27) ? message.number() : Sizes.NONE;
    long timeNs = clock.timeNs(message, 60);
    Map<String, String> details = new HashMap<>();
    keep(details, "IOIQltyInd", message, 25);
    keep(details, "TradingSessionID", message, 336);
    if (action == Rfq.Action.CANCEL) {
      answers.put(answersKey(contract, id), NO_ANSWERS);
    }
    publishOnce(
        new Rfq(
            contract.id,
            id,
            action,
            side,
            price,
            size,
            Levels.EMPTY,
            Levels.EMPTY,
            timeNs,
            details));
  }

  /** The answers to a request are a book of their own, in which an absent side is unchanged too. */
  void readAnswers(
      MeffGateContract contract, Quotes quotes, MeffGateFigures figures, FixMessage message) {
    Map<String, String> details = new HashMap<>();
    for (MeffGateFigures.Entry entry : figures.entries) {
      if (entry.type == 'E' || entry.type == 'F') {
        String name = entry.type == 'E' ? "EstimatedSellMid" : "EstimatedBuyMid";
        if (entry.price != Prices.NONE) {
          details.put(name + "Price", Prices.format(entry.price));
        }
        if (entry.size != Sizes.NONE) {
          details.put(name + "Size", Long.toString(entry.size));
        }
      }
    }
    keep(details, "TradingSessionID", message, 336);
    String id = message.textOf(1500, "");
    String key = answersKey(contract, id);
    Answers old = answers.get(key);
    Answers held = old != null ? old : NO_ANSWERS;
    Answers now =
        new Answers(
            (quotes.namedSides & MeffGateContract.BIDS) != 0 ? quotes.bids.toLevels() : held.bids,
            (quotes.namedSides & MeffGateContract.ASKS) != 0 ? quotes.asks.toLevels() : held.asks);
    answers.put(key, now);
    Rfq rfq =
        new Rfq(
            contract.id,
            id,
            Rfq.Action.QUOTES,
            null,
            Prices.NONE,
            Sizes.NONE,
            now.bids,
            now.asks,
            quotes.timeNs,
            details);
    publishOnce(rfq);
  }

  /** The same content at the same time, or else at the same pair, is the same fact. */
  private void publishOnce(Event event) {
    boolean dated = event.timeNs() != Times.NONE;
    String content = event + (dated ? "" : stamp.applId() + "/" + stamp.applSeqNum());
    String digest = UUID.nameUUIDFromBytes(content.getBytes(StandardCharsets.UTF_8)).toString();
    if (!(dated || stamp.isPresent()) || seen.add(digest, true)) {
      sink.publish(event);
    }
  }

  private static String answersKey(MeffGateContract contract, String requestId) {
    return contract.id + "/" + requestId;
  }

  private static void keep(Map<String, String> details, String name, FixMessage message, int tag) {
    if (message.find(tag)) {
      details.put(name, message.text());
    }
  }
}
