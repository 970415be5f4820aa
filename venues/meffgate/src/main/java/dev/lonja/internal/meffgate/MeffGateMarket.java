package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.BadMessage;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.UnreadMessages;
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
final class MeffGateMarket {
  private static final Reason AWAITING_SNAPSHOT =
      new Reason(Reason.Code.AWAITING_REFRESH, "waiting for the gateway to send this book");

  static final Reason OTHER_SESSION =
      new Reason(Reason.Code.NEW_SESSION, "the gateway has begun another business session");
  private static final Rule NEW_SESSION =
      new Rule(
          "meffgate_new_session",
          "An unknown ApplID (1180), or numbers that began again, showed a new business session.");

  private static final Rule CROSS_QUOTES =
      new Rule(
          "meffgate_cross_quotes",
          "Bids or offers came in a mode for cross trades, and were kept out of the order book.");

  final VenueClock clock;
  final MeffGateContracts contracts;
  final Progress progress;
  final ResumePoint point;
  final Statuses statuses;
  final MeffGateTradeReports tape;

  private final EventSink sink;
  private final Stamp stamp = new Stamp();
  private final Quotes quotes;
  private final Definitions definitions;
  private final Notices notices;
  private final UnreadMessages unread;
  private @Nullable MeffGateContract lastPriced;
  private long lastDataNs = Times.NONE;

  /** Our time up to which every fact has been published, or covered by a gap. */
  private long coveredUntilNs = Times.NONE;

  private @Nullable Reason hole;
  private boolean closedBefore;

  /** A market for a live feed, or for a recording. */
  MeffGateMarket(String market, ZoneId zone, boolean live, EventSink sink) {
    this.sink = sink;
    clock = new VenueClock(zone);
    contracts = new MeffGateContracts(market, sink);
    point = new ResumePoint(sink);
    progress = new Progress(sink, clock, contracts, point);
    statuses = new Statuses(sink, contracts, clock);
    tape = new MeffGateTradeReports(sink, clock, progress, statuses, live);
    quotes = new Quotes(contracts, clock);
    definitions = new Definitions(sink, contracts, statuses);
    notices = new Notices(sink, contracts, clock, stamp);
    unread = new UnreadMessages(sink);
  }

  /** Takes the time from any message of the gateway. Call it before the others. */
  void onHeard(FixMessage message, long nowNs) {
    progress.onHeard(nowNs);
    if (clock.follow(message, nowNs)) {
      tape.revisions.abandon();
      sink.publish(
          new Session(contracts.market, "", clock.day(), Phase.UNKNOWN, Times.NONE, Map.of()));
      contracts.beginDay(clock.day());
      notices.beginDay();
      point.beginDay();
    }
  }

  /** A logon with this pair, or with none, has been accepted. */
  void begin(@Nullable Pair pair) {
    if (pair != null && !pair.equals(Pair.BEGINNING)) {
      progress.begin(Progress.Stage.REPLAY);
      point.beginReplay();
    } else {
      tape.beginAfresh();
      progress.begin(pair == null ? Progress.Stage.SNAPSHOT : Progress.Stage.FULL_REPLAY);
      closedBefore = hasClosedOvernight();
      forgetState(AWAITING_SNAPSHOT);
    }
  }

  /** The pair from which the held state can be brought up to date, if there is one. */
  @Nullable Pair checkpoint() {
    return switch (progress.stage()) {
      case SNAPSHOT -> null;
      case FULL_REPLAY -> progress.age.loggedOnNs() >= clock.dayStartNs() ? Pair.BEGINNING : null;
      case REPLAY, CURRENT -> point.pair();
    };
  }

  /** Whether the last data is from an earlier day, by the gateway's clock. */
  boolean hasDayChanged() {
    return lastDataNs != Times.NONE && lastDataNs < clock.dayStartNs();
  }

  /** Whether the market was seen to close on an earlier day, so that nothing more was missed. */
  boolean hasClosedOvernight() {
    return hasDayChanged() && statuses.allModesHaveClosed();
  }

  /** Whether another business session has come without its beginning, so that books are unknown. */
  boolean lacksStartOfSession() {
    return OTHER_SESSION.equals(contracts.blindness());
  }

  /** Applies a message whole or not at all, and says whether it was new data of a subscription. */
  boolean read(FixMessage message) {
    stamp.clear();
    lastPriced = null;
    String type = message.type();
    MeffGateContract contract = null;
    switch (type) {
      case "W" -> contract = quotes.read(message, stamp);
      case "y", "BK", "h", "f", "6" -> stamp.read(message);
      default -> {
        readUnasked(message);
        return false;
      }
    }
    stamp.showTo(sink);
    boolean ofRequest = contract != null ? quotes.isRfq : type.equals("6");
    if (isRepeat(contract != null ? quotes.timeNs : Times.NONE, ofRequest)) {
      progress.noteRecalled();
      return false;
    }
    if (progress.stage() == Progress.Stage.SNAPSHOT && !progress.hasBegun()) {
      closeHole();
    }
    boolean recalled = contract != null ? onPrices(contract, message) : onOther(type, message);
    if (ofRequest && point.isForeign(stamp)) {
      return true; // Only a book or a definition can show that an ApplID is this session's.
    }
    if (progress.stage() == Progress.Stage.SNAPSHOT
        || (recalled && progress.began() == Progress.Stage.SNAPSHOT)) {
      point.onSnapshot(stamp);
    } else {
      point.onUpdate(stamp);
    }
    lastDataNs = clock.sentNs();
    if (progress.stage() == Progress.Stage.CURRENT) {
      coveredUntilNs = Math.max(coveredUntilNs, clock.toOurs(progress.age.readUntilNs()));
    }
    return true;
  }

  /** Notes a message that was passed over, so that no replay seems whole without its prices. */
  void awaitInReplay(FixMessage message) {
    if (message.type().equals("W")) {
      try {
        stamp.clear();
        stamp.read(message);
        point.await(stamp);
      } catch (BadMessage e) {
        // The replay brings the message again, and it is refused then.
      }
    }
  }

  /** The contract that the last message gave prices for, if it did. */
  @Nullable MeffGateContract lastPriced() {
    return lastPriced;
  }

  /** The gateway's time of its last market data, or {@link Times#NONE}. */
  long lastDataNs() {
    return lastDataNs;
  }

  /** Goes on without a message: distrusts its book, and announces what else it may have held. */
  void skip(Damage damage, Reason why) {
    MeffGateContract contract = damage.contract();
    if (damage.book() && contract != null) {
      contracts.distrust(contract, why);
    } else if (damage.book()) {
      contracts.distrustAll(why);
    }
    if (damage.facts() && contract != null) {
      sink.publish(Gap.of(contract.id, why, coveredUntilNs, clock.heardNs(), Sizes.NONE));
    } else if (damage.facts()) {
      announceGap(why, 1);
    }
  }

  /** Says that whatever happened since the stream was last current may have been missed. */
  void announceGap(Reason why, long messages) {
    sink.publish(Gap.ofMarket(contracts.market, why, coveredUntilNs, clock.heardNs(), messages));
  }

  /** The coming snapshot leaves a hole, which is announced once the snapshot shows its end. */
  void expectHole(Reason why) {
    hole = hole == null ? why : hole;
  }

  private void closeHole() {
    tape.onSnapshot(hole);
    if (hole != null) {
      announceGap(hole, Sizes.NONE);
    }
    hole = null;
    coveredUntilNs = clock.toOurs(clock.sentNs());
  }

  /** News needs no subscription, so it can overtake a replay: its pair is never resumed from. */
  private void readUnasked(FixMessage message) {
    if (message.type().equals("B")) {
      stamp.read(message);
      stamp.showTo(sink);
      notices.readNews(message);
    } else {
      unread.passOver(message);
    }
  }

  /** Says whether the message has been applied before, and begins a session that it shows. */
  private boolean isRepeat(long bookNs, boolean ofRequest) {
    if (point.isForeign(stamp)) {
      if (!ofRequest) {
        onForeignId();
      }
      return false;
    }
    boolean repeat = point.isRepeat(stamp);
    if (repeat && !ofRequest && progress.age.isUnseen(bookNs)) {
      beginOtherSession();
      return false;
    }
    return repeat;
  }

  /** A snapshot and a whole day show which ApplIDs a session has. Any later one is another's. */
  private void onForeignId() {
    Progress.Stage stage = progress.stage();
    if (stage == Progress.Stage.FULL_REPLAY && !progress.hasBegun()) {
      leaveSession(closedBefore);
    } else if (stage == Progress.Stage.SNAPSHOT && !progress.hasBegun()) {
      leaveSession(true); // The snapshot has a gap of its own.
    } else if (stage == Progress.Stage.REPLAY
        || (stage == Progress.Stage.CURRENT && progress.began() != Progress.Stage.CURRENT)) {
      beginOtherSession();
    }
  }

  private void beginOtherSession() {
    boolean closed = hasClosedOvernight();
    tape.beginAfresh();
    progress.beginOtherSession();
    forgetState(OTHER_SESSION);
    contracts.setBlindness(OTHER_SESSION);
    leaveSession(closed);
  }

  /** A new business session has nothing of the end of the one before, unless we saw that close. */
  private void leaveSession(boolean closed) {
    sink.count(NEW_SESSION);
    point.forgetPast();
    contracts.all().forEach(tape::endSession);
    if (!closed) {
      announceGap(OTHER_SESSION, Sizes.NONE);
    }
  }

  private void forgetState(Reason why) {
    contracts.reset(why);
    statuses.reset();
    notices.forgetAnswers();
    point.beginAfresh();
  }

  /** Says whether the message may be part of a snapshot. */
  private boolean onPrices(MeffGateContract contract, FixMessage message) {
    lastPriced = contract;
    boolean recalled = false;
    MeffGateFigures figures =
        quotes.isRfq || quotes.hasOtherEntries ? new MeffGateFigures(message, clock) : null;
    if (quotes.isRfq && figures != null) {
      progress.note(quotes.timeNs);
      notices.readAnswers(contract, quotes, figures, message);
    } else if (quotes.areOfCrossBeside(contract)) {
      sink.count(CROSS_QUOTES);
      progress.note(Times.NONE);
    } else if (quotes.namedSides != 0 || (figures == null && !contract.hasBook())) {
      recalled = !contract.hasBook();
      onBook(contract);
    }
    if (quotes.hasOtherEntries && figures != null) {
      boolean replayed =
          progress.stage() == Progress.Stage.REPLAY
              || progress.began() == Progress.Stage.FULL_REPLAY;
      ResumePoint.Past past = replayed ? point.pastOf(stamp) : ResumePoint.Past.UNSEEN;
      recalled |= tape.apply(contract, figures, past, message.sequence());
    }
    return recalled;
  }

  private void onBook(MeffGateContract contract) {
    Progress.Effect effect = Progress.Effect.NONE;
    if (!contract.hasBook()) {
      effect = Progress.Effect.FIRST;
    } else if (progress.awaitsFirstChange() && quotes.changes(contract)) {
      effect = Progress.Effect.CHANGE;
    }
    progress.noteBook(effect, quotes.timeNs);
    if (contract.mode == null && quotes.mode != null) {
      contract.mode = quotes.mode;
      statuses.refresh(contract, Times.NONE);
    }
    quotes.applyTo(contract, progress.awaitsFirstChange());
  }

  /** Says whether the message may be part of a snapshot. */
  private boolean onOther(String type, FixMessage message) {
    if (type.equals("y")) {
      definitions.read(message);
      progress.noteRecalled();
      if (lacksStartOfSession() && !contracts.anyHasBook()) {
        contracts.setBlindness(null);
      }
      return true;
    }
    long timeNs = clock.timeNs(message, 60);
    switch (type) {
      case "h" -> statuses.readSession(message, timeNs);
      case "f" -> statuses.readSecurity(message, timeNs);
      case "6" -> notices.readIndication(message);
      default -> definitions.read(message);
    }
    progress.note(timeNs);
    return false;
  }
}
