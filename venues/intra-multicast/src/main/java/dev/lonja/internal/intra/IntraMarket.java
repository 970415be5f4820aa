package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.FeedIdentity;
import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.BooksVoided;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Turns one group's messages, given once each and in order, into events. One thread owns it. */
final class IntraMarket {
  private static final Reason UNCLOSED =
      new Reason(Reason.Code.SILENCE, "the last session fell silent before its close was heard");
  private static final Reason CARRIED =
      new Reason(Reason.Code.AWAITING_REFRESH, "orders of an earlier day may have expired");

  private static final Rule EQUITY_MESSAGE =
      new Rule(
          "intra_equity_message",
          "An order or a trade came in the form of the equities groups, and was not read.");

  private static final Rule NO_INSTRUMENTS =
      new Rule(
          "intra_snapshot_empty",
          "A snapshot spoke of no instrument, so it was not taken to mean that books are empty.");

  private static final Rule EARLIER_DAY =
      new Rule(
          "intra_earlier_day_recalled",
          "A replay or a snapshot held an earlier day's trades, so its figures were left out.");

  final VenueClock clock;

  private final FeedIdentity feed;
  private final Readings readings;
  private final EventSink sink;
  private final IntraContracts contracts;
  private final Books books;
  private final DayStatistics statistics;
  private final Trades trades;
  private final Phases phases;
  private final Naming naming;
  private final Counter messages;
  private final Counter unknownMessages;

  private @Nullable Reason distrust;
  private boolean activeToday;
  private boolean becameActive;

  /** Whether a replay is going through the messages of an earlier day. */
  private boolean inEarlierDay;

  /** Whether the session was joined with nothing to say what its unsent sides hold. */
  private boolean startUnproven;

  /** When the last active day ended, if its close was not heard. */
  private long unclosedEndNs = Times.NONE;

  IntraMarket(FeedIdentity feed, Readings readings, Directory directory, EventSink sink) {
    this.feed = feed;
    this.readings = readings;
    this.sink = sink;
    clock = new VenueClock(feed.zone(), readings, sink);
    contracts = new IntraContracts(directory, clock);
    books = new Books(sink);
    phases = new Phases(feed.market(), contracts, sink);
    statistics = new DayStatistics(contracts, phases, readings, sink);
    trades = new Trades(contracts, sink);
    naming = new Naming(contracts, books, statistics, trades, phases);
    directory.addListener(naming);
    messages = sink.counter(Counter.MESSAGES);
    unknownMessages = sink.counter(Counter.UNKNOWN_MESSAGES);
  }

  /**
   * Applies one message, whose book waits for {@link #flush}. If it is history, its trade or
   * cancellation is not published.
   *
   * @return whether it was understood
   */
  boolean apply(byte[] bytes, int at, int length, long timeNs, boolean history) {
    messages.increment();
    MessageType type = MessageType.at(bytes, at);
    if (type == null) {
      onUnknown(bytes, at, length, timeNs);
      return false;
    }
    IntraContract contract = contractOf(type, bytes, at, length);
    String fault = null;
    if (length < type.minBytes) {
      fault = "has " + length + " bytes, and needs " + type.minBytes;
    } else if (type == MessageType.SYSTEM_EVENT) {
      onSystemEvent(bytes, at, timeNs);
    } else if (contract == null) {
      fault = "is about one instrument more than the limit of " + Limits.INSTRUMENTS;
    } else if (type == MessageType.DEPTH) {
      fault = books.onDepth(contract, bytes, at, length, timeNs);
    } else {
      fault = applyOther(type, contract, bytes, at, length, timeNs, history);
    }
    if (fault != null) {
      refuse(type, contract, type.partOf(bytes, at, length), length, fault, timeNs);
    }
    return fault == null;
  }

  /** A hint that the messages of a sound packet are applied next. */
  void lookAhead(byte[] packet) {
    contracts.lookAhead(packet);
  }

  /** Gives the position of the message that is applied next; the number 0 means none. */
  void setPosition(int session, long sequence) {
    books.setPosition(session, sequence);
  }

  /** Publishes the books that have changed. It is called where a packet ends. */
  void flush() {
    books.flush();
  }

  /** Every message that the venue sent before this time of its clock has been applied. */
  void onCaughtUp(long sentNs) {
    inEarlierDay = false;
    phases.onTime(sentNs);
  }

  /** Whether the day's first instrument, or one with no name, has come since {@link #takeNews}. */
  boolean hasNews() {
    return becameActive || contracts.newUnnamed;
  }

  boolean takeNews() {
    boolean news = hasNews();
    becameActive = false;
    contracts.newUnnamed = false;
    return news;
  }

  /** Begins the first session that this run hears, as if from its first message. */
  void join(boolean firstOfDay) {
    contracts.dropEarlierDaysNames();
    contracts.sawEveryTrade = firstOfDay;
    if (!readings.sessionStartsEmpty(firstOfDay)) {
      startUnproven = true;
      setUnsentSides(false);
    }
  }

  /**
   * Takes the time of the first packet of a session that was under way, or that follows another.
   */
  void onFirstPacket(long sentNs, boolean joinedLate, boolean followsAnother) {
    if (followsAnother) {
      trades.onNewSession(sentNs, joinedLate);
      contracts.lostUntilNs = sentNs;
    } else {
      contracts.firstHeardNs = sentNs;
      contracts.joinedNs = joinedLate ? sentNs : Times.NONE;
    }
  }

  /** Every message from before the start that will come has come. */
  void endHistory(long sentNs) {
    trades.endHistory(sentNs);
  }

  SnapshotTrades tradesOf(Snapshot snapshot) {
    return new SnapshotTrades(snapshot, contracts);
  }

  /**
   * Takes a late start's snapshot as history. A trade that may have been made since is only
   * counted, because the lines may still bring it.
   */
  void recall(SnapshotTrades listed, long sentNs) {
    listed.listed.forEach(
        (fact, message) -> {
          IntraContract contract = contracts.obtain(fact.instrument());
          if (contract != null && !fact.isTrade()) {
            contract.figures.position.onCancellation(fact.number());
          } else if (contract != null && !contracts.isBeforeJoining(fact.timeNs())) {
            contract.figures.position.onTrade(fact.number(), fact.timeNs());
          } else {
            apply(message, 0, message.length, sentNs, true);
          }
        });
    trades.endHistory(sentNs);
  }

  boolean isStartUnproven() {
    return startUnproven;
  }

  /** Whether an instrument that the session has spoken of still lacks a side. */
  boolean lacksSides() {
    return contracts.anyMatch(
        c -> (c.hasBook || c.status != 0) && (~c.current & IntraContract.BOTH_SIDES) != 0);
  }

  /**
   * Fills whatever is not current from a snapshot that is no older than the last loss. A side that
   * it leaves out is empty, and its trades are not read here.
   *
   * @return false if it speaks of no instrument, as a request for number 0 may not mean all
   */
  boolean restore(List<byte[]> snapshot, long timeNs) {
    books.flush();
    if (snapshot.stream().noneMatch(IntraMarket::isBookOrStatus)) {
      sink.count(NO_INSTRUMENTS);
      books.newDoubt = true;
      return false;
    }
    distrust = null;
    startUnproven = false;
    books.newDoubt = false;
    contracts.unsentIsEmpty = true;
    for (IntraContract contract : contracts.all()) {
      contract.kept = contract.current;
      contract.empty(~contract.kept);
      contract.current |= IntraContract.BOTH_SIDES;
    }
    boolean phasesKept = phases.current;
    Predicate<byte[]> isOld = SnapshotTrades.oldFiguresOf(snapshot, contracts);
    inEarlierDay = false;
    books.muted = true;
    for (byte[] message : snapshot) {
      if (isOld.test(message)) {
        sink.count(EARLIER_DAY);
      } else if (isWanted(message, phasesKept)) {
        apply(message, 0, message.length, timeNs, true);
      }
    }
    books.muted = false;
    phases.doubtStatuses(false);
    boolean lacksNames = lacksNames();
    for (IntraContract contract : contracts.all()) {
      // A contract that the session has never spoken of may have one of the numbers with no name.
      boolean mayHaveMoved =
          lacksNames && contract.sent == 0 && (contract.current & IntraContract.STATUS) == 0;
      if ((contract.kept & IntraContract.BOTH_SIDES) != IntraContract.BOTH_SIDES && !mayHaveMoved) {
        contract.hasBook |= (contract.current & IntraContract.STATUS) != 0;
        contract.bookTimeNs = timeNs;
        books.handOver(contract);
      }
    }
    return true;
  }

  private static boolean isBookOrStatus(byte[] message) {
    MessageType type = MessageType.at(message, 0);
    return type != null && (type.isBook() || type == MessageType.STATUS);
  }

  /** Trusts no side until it has been sent again. */
  void distrust(Reason reason) {
    sink.publish(new BooksVoided(reason));
    distrust = reason;
    startUnproven = false;
    books.newDoubt = true;
    contracts.unsentIsEmpty = false;
    contracts.all().forEach(contract -> contract.current = 0);
    phases.onLoss();
  }

  /** Why books are being trusted only as they are sent again, if they are. */
  @Nullable Reason distrust() {
    return distrust;
  }

  /** Whether a side has fallen into doubt since {@link #clearNewDoubt}. */
  boolean hasNewDoubt() {
    return books.newDoubt;
  }

  void clearNewDoubt() {
    books.newDoubt = false;
  }

  /** Announces that trades may have been missed. */
  void announceGap(Reason reason, long fromNs, long toNs, long missedMessages) {
    contracts.lostUntilNs = clock.newestNs();
    sink.publish(Gap.ofMarket(feed.market(), reason, fromNs, toNs, missedMessages));
  }

  /** Withdraws what lost messages may have changed, unless a snapshot has just brought it. */
  void forgetLost(boolean statusesToo) {
    statistics.forgetOldPrices();
    if (statusesToo) {
      phases.doubtStatuses(true);
    }
  }

  /** No sum of trades is the day's volume from now on. */
  void loseVolume() {
    contracts.sawEveryTrade = false;
  }

  /** Forgets every book. Nothing can tell whether the old session's last messages came. */
  void startSession(Reason reason, long lossFromNs, long lastHeardNs, long nowNs) {
    if (activeToday) {
      loseVolume();
      announceGap(reason, lossFromNs, nowNs, Sizes.NONE);
    } else if (unclosedEndNs != Times.NONE && lastHeardNs < unclosedEndNs) {
      announceGap(UNCLOSED, lossFromNs, unclosedEndNs, Sizes.NONE);
    }
    unclosedEndNs = Times.NONE;
    distrust(reason);
    phases.startAfresh();
    naming.onNewSession();
    contracts.dropEarlierDaysNames();
    for (IntraContract contract : contracts.all()) {
      contract.empty(IntraContract.BOTH_SIDES);
      contract.sent = 0;
      contract.hasBook &= contract.id != null;
    }
    if (readings.sessionStartsEmpty(!activeToday)) {
      distrust = null;
      books.newDoubt = false;
      setUnsentSides(true);
    }
  }

  /** Sets the trading day. A change of day is announced, and starts the figures afresh. */
  void startDay(LocalDate day) {
    boolean first = contracts.day.equals(LocalDate.EPOCH);
    if (activeToday && !first) {
      unclosedEndNs = phases.hasClosed() ? Times.NONE : Times.endOf(contracts.day, feed.zone());
    }
    contracts.day = day;
    contracts.dayStartNs = Times.startOf(day, feed.zone());
    clock.startDay(day);
    if (first) {
      return;
    }
    // A market that has not closed may go on with the same count of trades.
    contracts.heardMidDay = activeToday && !phases.hasClosed();
    activeToday = false;
    contracts.sawEveryTrade = true;
    naming.onNewDay();
    contracts.heardDayStart = false;
    phases.onNewDay();
    long abandoned = 0;
    for (IntraContract contract : contracts.all()) {
      contract.figures = new IntraFigures();
      contract.carried = contract.withOrders;
      abandoned += trades.abandon(contract);
      if (contract.id == null && contract.withOrders == 0 && contract.doubt == null) {
        contracts.remove(contract.number);
      }
    }
    if (abandoned > 0) {
      Reason reason =
          new Reason(Reason.Code.LIMIT, "the day ended before some traded instruments were named");
      announceGap(reason, Times.NONE, Times.NONE, abandoned);
    }
    phases.publishDay();
  }

  long timeOf(byte[] packet) {
    return clock.timeNs(packet, Packet.TIME_AT);
  }

  /** The numbers that have prices or trades but no name, lowest first. */
  int[] unnamed() {
    return contracts.all().stream()
        .filter(c -> c.id == null && (c.hasBook || c.figures.traded))
        .mapToInt(c -> c.number)
        .sorted()
        .toArray();
  }

  /** Whether the venue has spoken today of some instrument. */
  boolean isActiveToday() {
    return activeToday;
  }

  /** Whether the venue has spoken of a number that has no name. */
  boolean lacksNames() {
    return contracts.anyMatch(c -> c.id == null && (c.hasBook || c.status != 0));
  }

  /** Whether the day's start or a snapshot has told of every instrument that there is. */
  boolean heardOfAll() {
    return contracts.unsentIsEmpty;
  }

  private void setUnsentSides(boolean empty) {
    contracts.unsentIsEmpty = empty;
    for (IntraContract contract : contracts.all()) {
      int unsent = IntraContract.BOTH_SIDES & ~contract.sent;
      contract.current = empty ? contract.current | unsent : contract.current & ~unsent;
    }
  }

  private void onSystemEvent(byte[] bytes, int at, long timeNs) {
    books.flush();
    phases.onSystemEvent(bytes, at, timeNs);
    if (Codes.leadsToTrading(Wire.code(bytes, at + 5))) {
      inEarlierDay = false;
      contracts.all().forEach(contract -> books.doubt(contract, contract.carried, CARRIED));
    }
    boolean dayStarts = Wire.code(bytes, at + 5) == 'A' && !activeToday && contracts.sawEveryTrade;
    contracts.heardDayStart |= dayStarts;
    contracts.heardMidDay |= !contracts.heardDayStart;
    if (dayStarts && startUnproven && readings.emptyStarts() == Readings.EmptyStarts.PROVEN) {
      startUnproven = false;
      setUnsentSides(true);
    }
  }

  /**
   * Each change of a derivatives book comes as a whole side, so an unknown type changes none. The
   * equities groups' orders and trades are the exception.
   */
  private void onUnknown(byte[] bytes, int at, int length, long timeNs) {
    unknownMessages.increment();
    char code = Wire.code(bytes, at);
    if ("ACDFP".indexOf(code) >= 0 && hasNumber(length)) {
      sink.count(EQUITY_MESSAGE);
      IntraContract contract = contracts.obtain(Wire.int32(bytes, at + MessageType.NUMBER_AT));
      Reason reason = new Reason(Reason.Code.BAD_MESSAGE, "message " + code + " is not read");
      if (code == 'P') {
        loseTrade(contract, reason, timeNs);
      } else if (contract != null) {
        books.doubt(contract, IntraContract.BOTH_SIDES, reason);
      }
    }
  }

  private void loseTrade(@Nullable IntraContract contract, Reason reason, long sentNs) {
    if (contract == null) {
      loseVolume();
    } else {
      contract.figures.missedTrades = true;
    }
    InstrumentId id = contract == null ? null : contract.id;
    long toNs = clock.ourTimeOf(sentNs);
    long fromNs = clock.ourTimeBy(sentNs, toNs);
    sink.publish(new Gap(feed.market(), id, reason, fromNs, toNs, Sizes.NONE, 1));
  }

  private @Nullable String applyOther(
      MessageType type,
      IntraContract contract,
      byte[] bytes,
      int at,
      int length,
      long timeNs,
      boolean history) {
    if (type == MessageType.TRADE) {
      noteDayOf(trades.isOfEarlierDay(bytes, at, timeNs, history));
    }
    if (inEarlierDay && (type.isFact() || type.isPriceOfTheDay())) {
      return null;
    }
    if (contracts.heardDayStart && !history && !type.isFact()) {
      trades.beginCount(contract, timeNs);
    }
    return switch (type) {
      case BEST_OFFER -> books.onBestOffer(contract, bytes, at, length, timeNs);
      case TRADE -> {
        if (Codes.isOrderMatch(Wire.code(bytes, at + 25))) {
          phases.onOrderMatch(contract, timeNs);
        }
        yield trades.onTrade(contract, bytes, at, timeNs, history);
      }
      case STATISTICS -> statistics.onPrices(contract, bytes, at, timeNs);
      case SETTLEMENT -> statistics.onSettlement(contract, bytes, at, timeNs);
      case OPEN_INTEREST -> statistics.onOpenInterest(contract, bytes, at, timeNs);
      case CANCELLATION -> {
        trades.onCancellation(contract, bytes, at, timeNs, history);
        yield null;
      }
      case STATUS -> {
        books.flush(contract);
        phases.onStatus(contract, bytes, at, timeNs);
        yield null;
      }
      default -> throw new IllegalArgumentException(type.name());
    };
  }

  /** Only trades have a date, so the figures around a trade are taken to be of its day. */
  private void noteDayOf(boolean isEarlier) {
    if (isEarlier && !inEarlierDay) {
      sink.count(EARLIER_DAY);
      statistics.forgetUntraded();
    }
    inEarlierDay = isEarlier;
  }

  private @Nullable IntraContract contractOf(MessageType type, byte[] bytes, int at, int length) {
    if (type == MessageType.SYSTEM_EVENT || !hasNumber(length)) {
      return null;
    }
    if (!activeToday) {
      activeToday = true;
      becameActive = true;
    }
    return contracts.obtain(Wire.int32(bytes, at + MessageType.NUMBER_AT));
  }

  private boolean isWanted(byte[] message, boolean phasesKept) {
    MessageType type = MessageType.at(message, 0);
    if (type == MessageType.SYSTEM_EVENT) {
      return !phasesKept;
    } else if (type == null || type.isFact()) {
      return type == null;
    }
    IntraContract contract = contractOf(type, message, 0, message.length);
    return contract == null || (type.partOf(message, 0, message.length) & ~contract.kept) != 0;
  }

  private void refuse(
      MessageType type,
      @Nullable IntraContract contract,
      int part,
      int length,
      String fault,
      long timeNs) {
    String about = contract == null ? "" : " for instrument " + contract.number;
    Reason reason =
        new Reason(Reason.Code.BAD_MESSAGE, "message " + type.code + about + " " + fault);
    sink.refuse(reason.text());
    if (contract == null && hasNumber(length)) {
      // Past the limit: a contract made later cannot know what it missed.
      contracts.unsentIsEmpty &= !type.isBook();
    } else if (type.isBook() && contract == null) {
      distrust(reason);
    } else if (type.isBook() && contract != null) {
      books.doubt(contract, part, reason);
    }
    if (type.isFact()) {
      loseTrade(contract, reason, timeNs);
    } else if (type == MessageType.STATUS && contract != null) {
      phases.doubtStatus(contract, timeNs);
    }
  }

  private static boolean hasNumber(int length) {
    return length >= MessageType.NUMBER_AT + Integer.BYTES;
  }
}
