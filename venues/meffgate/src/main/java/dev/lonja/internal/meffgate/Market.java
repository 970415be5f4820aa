package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.time.ZoneId;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns the gateway's market data into events, for a live feed and a recording alike. */
final class Market {
  private static final Reason AWAITING_SNAPSHOT =
      new Reason(Reason.Code.AWAITING_REFRESH, "waiting for the gateway to send this book");

  final VenueClock clock;
  final Contracts contracts;
  final Progress progress;
  final Statuses statuses;
  final Tape tape;

  private final EventSink sink;
  private final Stamp stamp = new Stamp();
  private final Quotes quotes;
  private final Definitions definitions;
  private final Notices notices;
  private final Counter unknownMessages;
  private @Nullable Contract lastPriced;
  private long lastDataNs = Times.NONE;
  private @Nullable String applId;
  private boolean replayBegins;

  Market(String market, ZoneId zone, int rememberedTrades, EventSink sink) {
    this.sink = sink;
    clock = new VenueClock(zone);
    contracts = new Contracts(market, sink);
    progress = new Progress(clock, contracts);
    statuses = new Statuses(sink, contracts, clock);
    tape = new Tape(sink, clock, progress, new Trades(sink, clock, rememberedTrades));
    quotes = new Quotes(contracts, clock);
    definitions = new Definitions(sink, contracts, statuses);
    notices = new Notices(sink, contracts, clock, stamp);
    unknownMessages = sink.counter(Counter.UNKNOWN_MESSAGES);
  }

  /** Takes the time from any message of the gateway. Call it before the others. */
  void onHeard(FixMessage message, long nowNs) {
    progress.onHeard(nowNs);
    if (clock.follow(message, nowNs)) {
      sink.publish(
          new Session(contracts.market, "", clock.day(), Phase.UNKNOWN, Times.NONE, Map.of()));
      contracts.beginDay(clock.day());
      tape.trades.beginDay();
      notices.beginDay();
    }
  }

  /** A logon with this pair, or with none, has been accepted. */
  void begin(@Nullable Pair pair) {
    progress.begin(pair, lastDataNs);
    replayBegins = progress.stage() == Progress.Stage.FULL_REPLAY;
    if (progress.stage() != Progress.Stage.REPLAY) {
      contracts.reset(AWAITING_SNAPSHOT);
      statuses.reset();
      notices.forgetAnswers();
    }
  }

  /** Applies a message whole or not at all, and says whether it was market data. */
  boolean read(FixMessage message) {
    stamp.clear();
    String type = message.type();
    boolean prices = type.equals("W");
    Contract contract = prices ? quotes.read(message, stamp) : null;
    lastPriced = null;
    if (!prices) {
      stamp.read(message);
    }
    if (replayBegins && stamp.isPresent()) {
      checkSameSession();
    }
    if (progress.isRepeat(stamp)) {
      progress.noteRecalled();
      return true;
    }
    if (contract != null) {
      onPrices(contract, message);
    } else if (!onOther(type, message)) {
      unknownMessages.increment();
      return false;
    }
    progress.onProcessed(stamp);
    applId = stamp.isPresent() ? stamp.applId() : applId;
    lastDataNs = clock.sentNs();
    return true;
  }

  /** The contract that the last message gave prices for, if it did. */
  @Nullable Contract lastPriced() {
    return lastPriced;
  }

  /** The gateway's time of its last market data, or {@link Times#NONE}. */
  long lastDataNs() {
    return lastDataNs;
  }

  /** Goes on without a message: distrusts its book, and announces what else it may have held. */
  void skip(Damage damage, Reason why) {
    Contract contract = damage.contract();
    if (damage.book() && contract != null) {
      contracts.distrust(contract, why);
    } else if (damage.book()) {
      contracts.distrustAll(why);
    }
    if (damage.facts() && contract != null) {
      sink.publish(Gap.of(contract.id, why, lastDataNs, clock.sentNs(), Sizes.NONE));
    } else if (damage.facts()) {
      announceGap(why, 1);
    }
  }

  /**
   * Says that whatever happened since the last data may have been missed. A snapshot that broke off
   * vouches for nothing since its logon.
   */
  void announceGap(Reason why, long messages) {
    boolean brokeOff = progress.stage() == Progress.Stage.SNAPSHOT;
    long fromNs = brokeOff ? Math.min(lastDataNs, progress.loggedOnNs()) : lastDataNs;
    sink.publish(Gap.ofMarket(contracts.market, why, fromNs, clock.sentNs(), messages));
  }

  /** The replay of a whole business session has nothing of the end of the one before. */
  private void checkSameSession() {
    replayBegins = false;
    if (applId != null && !applId.equals(stamp.applId())) {
      announceGap(
          new Reason(
              Reason.Code.NEW_SESSION, "another business session began while the feed was away"),
          Sizes.NONE);
    }
  }

  private void onPrices(Contract contract, FixMessage message) {
    lastPriced = contract;
    Figures figures = quotes.isRfq || quotes.hasOtherEntries ? new Figures(message, clock) : null;
    if (quotes.isRfq && figures != null) {
      progress.note(quotes.timeNs);
      notices.readAnswers(contract, quotes, figures, message);
    } else if (quotes.namedSides != 0 || (figures == null && !contract.hasBook())) {
      onBook(contract);
    }
    if (quotes.hasOtherEntries && figures != null) {
      tape.apply(contract, figures);
    }
  }

  private void onBook(Contract contract) {
    if (!progress.isSettled()) {
      progress.notePrices(!contract.hasBook(), quotes.changes(contract), quotes.timeNs);
    }
    if (contract.mode == null && quotes.mode != null) {
      contract.mode = quotes.mode;
      statuses.refresh(contract, Times.NONE);
    }
    quotes.applyTo(contract);
    sink.publish(contract.book());
  }

  private boolean onOther(String type, FixMessage message) {
    switch (type) {
      case "y" -> {
        definitions.read(message);
        progress.noteRecalled();
      }
      case "BK", "h", "f" -> {
        long timeNs = clock.timeNs(message, 60);
        switch (type) {
          case "h" -> statuses.readSession(message, timeNs);
          case "f" -> statuses.readSecurity(message, timeNs);
          default -> definitions.read(message);
        }
        progress.note(timeNs);
      }
      case "6" -> progress.note(notices.readIndication(message));
      case "B" -> progress.note(notices.readNews(message));
      default -> {
        return false;
      }
    }
    return true;
  }
}
