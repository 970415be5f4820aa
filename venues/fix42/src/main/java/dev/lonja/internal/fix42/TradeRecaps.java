package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.model.TradeRecap.Basis;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hands each snapshot's trades and volume to the engine, which decides which trades are new. This
 * class says how the snapshot follows on from the one before, which FIX 4.2 does not state.
 */
final class TradeRecaps {
  static final Rule RESTARTED =
      new Rule("volume_restarted", "The session volume (387) started again from 0.");
  static final Rule RAN_ON =
      new Rule("volume_ran_on", "The session volume (387) ran on from the trading day before.");
  static final Rule EQUAL_FILL =
      new Rule(
          "equal_fill",
          "A message held nothing but the last trade again, and was taken for an equal trade.");
  static final Rule UNDECIDED =
      new Rule(
          "trade_undecided",
          "Without a volume or an exact time, a trade could not be told from a repeat, so a gap was"
              + " announced.");

  /** A first snapshot that comes later than this after the request is no mere answer to it. */
  private static final long LATE_NS = 5 * Times.SECOND;

  /** The messages of one answer are surely sent within this time, and most often in a burst. */
  private static final long ANSWER_NS = Times.SECOND;

  private static final long BURST_NS = 10 * Times.MILLISECOND;
  private static final Reason PERHAPS_NEW =
      new Reason(
          Reason.Code.UNEXPLAINED_VOLUME,
          "the venue states no volume, so a new trade cannot be told from one that it repeats");

  private static final Reason UNCHECKED =
      new Reason(
          Reason.Code.DISCONNECTED,
          "the venue has not said what traded during a break in the feed");
  private static final Reason SESSION_ENDED =
      new Reason(Reason.Code.NEW_SESSION, "a trading session ended during a break in the feed");

  private final Snapshot snapshot;
  private final Requests requests;
  private final TradeOrder order;
  private final VenueClock clock;
  private final EventSink sink;
  private long logonNs = Times.NONE;

  /** When the feed was last heard before its latest break or loss. */
  private long awayNs = Times.NONE;

  private LocalDate day = LocalDate.EPOCH;
  private long messageNumber;
  private @Nullable Book bookBefore;

  /** Reads whichever message the snapshot holds when it is called. */
  TradeRecaps(
      Snapshot snapshot, Requests requests, TradeOrder order, VenueClock clock, EventSink sink) {
    this.snapshot = snapshot;
    this.requests = requests;
    this.order = order;
    this.clock = clock;
    this.sink = sink;
  }

  void onLogon(long sentNs) {
    logonNs = sentNs;
  }

  /** The feed has missed messages since this time. */
  void onBreak(long heardNs) {
    awayNs = awayNs == Times.NONE ? heardNs : awayNs;
  }

  /** Publishes what the snapshot says, and returns whether a new trading session has begun. */
  boolean read(Security security, FixMessage message, LocalDate tradingDay, @Nullable Book before) {
    RecentTrades recent = security.trades;
    boolean restarted = false;
    if (!snapshot.trades.isEmpty() || snapshot.volume != Sizes.NONE) {
      day = tradingDay;
      messageNumber = message.sequence();
      bookBefore = before;
      restarted = publish(security, message, false);
    }
    recent.onHeard(snapshot.sentNs, clock.nowNs());
    return restarted;
  }

  /**
   * Takes a snapshot that was missed before the Logon. Others may be missing too, which only a
   * volume can show.
   */
  void readBacklog(Security security, FixMessage message, LocalDate tradingDay) {
    RecentTrades recent = security.trades;
    if (recent.watchedNs == Times.NONE
        && recent.hasVolume()
        && snapshot.sentNs >= recent.heardNs
        && (!snapshot.trades.isEmpty() || snapshot.volume != Sizes.NONE)) {
      day = tradingDay;
      messageNumber = message.sequence();
      bookBefore = null;
      publish(security, message, true);
      recent.heardNs = snapshot.sentNs;
    }
  }

  /** Whether a message with PossResend (97) holds nothing later than what has been read. */
  boolean isOld(Security security) {
    RecentTrades recent = security.trades;
    if (snapshot.volume != Sizes.NONE && snapshot.volume != recent.session.volume()) {
      return snapshot.volume < recent.session.volume();
    }
    return recent.sawTrades && newestNs(snapshot.trades) <= newestNs(recent.listed);
  }

  /** The engine drops a trade of such a message if it has had a trade with the same terms. */
  void readOld(Security security, LocalDate tradingDay) {
    day = tradingDay;
    List<Entry> listed = security.trades.listed;
    if (snapshot.trades.size() == 1 && listed.stream().noneMatch(snapshot.trades.get(0)::isLike)) {
      Entry trade = snapshot.trades.get(0);
      if (trade.size() != 0 && (trade.timeNs() == Times.NONE || trade.timeNs() >= logonNs)) {
        sink.publish(trade(security, trade));
      }
    }
  }

  private boolean publish(Security security, FixMessage message, boolean isBacklog) {
    RecentTrades recent = security.trades;
    List<Entry> trades = order.oldestFirst(snapshot.trades);
    List<Entry> before = order.oldestFirst(recent.listed);
    if (before.size() > 1 && recent.wasReversed != order.isNewestFirst()) {
      send(security, before, Sizes.NONE, Basis.BASELINE, recent.heardNs);
    }
    recent.wasReversed = order.isNewestFirst();
    List<Entry> added = trades.subList(TradeOrder.overlap(before, trades), trades.size());
    boolean hasNewId = recent.session.enter(day, snapshot.session);
    VolumeSession.Change change = recent.session.changeAt(snapshot.volume, volumeOf(added));
    if (!isBacklog && (hasNewId || change == VolumeSession.Change.RESTARTED)) {
      announceUnseenEnd(security);
    }
    if (snapshot.volume != Sizes.NONE && recent.undecidedSize > 0) {
      measureUndecided(security, snapshot.volume - volumeOf(added));
    }
    boolean isFirstLook =
        !isBacklog
            && (trades.isEmpty() ? !recent.sawVolume() && isAnswer(recent) : !recent.sawTrades);
    if (isFirstLook && recent.sawVolume()) {
      added = publishFirstTrades(security, trades, added.size(), change);
    } else if (isFirstLook) {
      added = publishFirstLook(security, trades, added.size(), change);
    } else if (added.isEmpty() && !trades.isEmpty() && snapshot.volume == Sizes.NONE) {
      added = publishRepeat(security, message, trades);
    } else if (hasNewId
        && snapshot.volume == Sizes.NONE
        && added.size() == 1
        && trades.size() == 1) {
      // The first trade of a session may have the terms of the last trade of the session before.
      send(security, trades, Sizes.NONE, Basis.REPORT, snapshot.sentNs);
    } else if (!added.isEmpty() || hasVolumeMoved(recent) || mayTellOfEqualFill(recent)) {
      publishUpdate(security, trades, before, change);
    }
    if (!trades.isEmpty() && !isLike(trades, before)) {
      Entry newest = trades.get(trades.size() - 1);
      recent.equalFills.onNewTrade(newest, snapshot, bookBefore, added.isEmpty());
      recent.listedOn = day;
      recent.listed = List.copyOf(snapshot.trades);
    }
    recent.roseWithoutTrade =
        !isFirstLook && added.isEmpty() && snapshot.volume > recent.session.volume();
    recent.session.take(snapshot.volume, volumeOf(added));
    recent.sawTrades |= !isBacklog && !trades.isEmpty();
    if (!isBacklog && snapshot.volume != Sizes.NONE) {
      boolean isFromZero = change == VolumeSession.Change.RESTARTED && !isAnswer(recent);
      recent.firstVolume =
          isFromZero ? 0 : recent.sawVolume() ? recent.firstVolume : snapshot.volume;
    }
    recent.hasRecap = true;
    if (change == VolumeSession.Change.RESTARTED) {
      sink.count(RESTARTED);
    }
    return change == VolumeSession.Change.RESTARTED;
  }

  /** No volume tells what traded last in a session that ended within the day, during a break. */
  private void announceUnseenEnd(Security security) {
    RecentTrades recent = security.trades;
    if (!recent.sawTrades
        && recent.missedSinceNs != Times.NONE
        && recent.hasVolume()
        && !recent.session.isNewDay()) {
      long fromNs = clock.ours(recent.missedSinceNs);
      sink.publish(Gap.of(security.id, SESSION_ENDED, fromNs, clock.nowNs(), Sizes.NONE));
      recent.missedSinceNs = Times.NONE;
    }
  }

  /** Keeps a trade that may have been new out of the first volume, so that a gap gives its size. */
  private void measureUndecided(Security security, long volume) {
    RecentTrades recent = security.trades;
    long history = volume - recent.undecidedSize;
    recent.undecidedSize = 0;
    if (!recent.hasVolume()
        && recent.listedOn.equals(day)
        && history >= recent.session.tradedSince()) {
      send(security, List.of(), history, Basis.SNAPSHOT, snapshot.sentNs);
      send(security, List.of(), volume, Basis.UPDATE, snapshot.sentNs);
    }
  }

  private boolean hasVolumeMoved(RecentTrades recent) {
    return snapshot.volume != recent.session.volume();
  }

  /** An update that changes no quote may be the other half of an equal fill's rise in volume. */
  private boolean mayTellOfEqualFill(RecentTrades recent) {
    return !snapshot.hasQuotes || (recent.roseWithoutTrade && snapshot.hasLevelsOf(bookBefore));
  }

  private void publishUpdate(
      Security security, List<Entry> trades, List<Entry> before, VolumeSession.Change change) {
    VolumeSession session = security.trades.session;
    Basis basis = Basis.UPDATE;
    if (change == VolumeSession.Change.RAN_ON) {
      sink.count(RAN_ON);
      long carried = Math.min(snapshot.volume, session.volume() + session.tradedSince());
      send(security, before, carried, Basis.BASELINE, snapshot.sentNs);
    } else if (change == VolumeSession.Change.RESTARTED && session.tradedSince() > 0) {
      send(security, before, session.tradedSince(), Basis.BASELINE, snapshot.sentNs);
    } else if (change == VolumeSession.Change.RESTARTED) {
      basis = Basis.NEW_SESSION;
    }
    send(security, trades, snapshot.volume, basis, snapshot.sentNs);
  }

  /** Returns the trades that the repeat was taken to report. */
  private List<Entry> publishRepeat(Security security, FixMessage message, List<Entry> trades) {
    RecentTrades recent = security.trades;
    EqualFills.Verdict verdict = recent.equalFills.judge(snapshot, bookBefore);
    if (verdict == EqualFills.Verdict.REPEAT
        || message.isPossibleResend()
        || requests.isSingleAnswer(message)) {
      return List.of();
    }
    if (verdict == EqualFills.Verdict.NEW_TRADE) {
      sink.count(EQUAL_FILL);
      send(security, trades, Sizes.NONE, Basis.REPORT, snapshot.sentNs);
      return trades;
    }
    if (recent.hasVolume()) {
      send(security, trades, Sizes.NONE, Basis.UPDATE, snapshot.sentNs);
    } else {
      announceUndecided(security, trades.get(0), recent.heardNs);
    }
    return List.of();
  }

  /**
   * The first trades or volume after a subscription or a loss are history, except for trades that
   * were made while the feed was watching. Returns those.
   */
  private List<Entry> publishFirstLook(
      Security security, List<Entry> trades, int unseen, VolumeSession.Change change) {
    RecentTrades recent = security.trades;
    int history = trades.size();
    while (history > trades.size() - unseen && isNew(recent, trades, history - 1)) {
      history--;
    }
    List<Entry> made = trades.subList(history, trades.size());
    if (change == VolumeSession.Change.RESTARTED) {
      send(security, List.of(), 0, Basis.NEW_SESSION, recent.heardNs);
    } else if (!recent.hasRecap
        && isAnswer(recent)
        && mayHaveTradedWhileAway(trades.subList(0, history))) {
      long none = snapshot.volume == Sizes.NONE ? Sizes.NONE : 0;
      send(security, List.of(), none, Basis.NEW_SESSION, awayNs);
      recent.volumeAtLoss = none;
    }
    send(
        security,
        trades.subList(0, history),
        volumeBefore(recent, made, change),
        Basis.SNAPSHOT,
        snapshot.sentNs);
    if (!made.isEmpty()) {
      if (history == 0 && mayHideMissedTrades(recent)) {
        long sinceNs = recent.missedSinceNs == Times.NONE ? awayNs : recent.missedSinceNs;
        sink.publish(
            Gap.of(security.id, UNCHECKED, clock.ours(sinceNs), clock.nowNs(), Sizes.NONE));
      }
      send(security, trades, snapshot.volume, Basis.UPDATE, snapshot.sentNs);
    } else if (unseen > 0
        && snapshot.volume == Sizes.NONE
        && mayBeNew(recent, trades.get(history - 1))) {
      announceUndecided(security, trades.get(history - 1), watchedSinceNs(recent));
      recent.undecidedSize = trades.get(history - 1).size();
    }
    return made;
  }

  /**
   * The first trades, where the volume has come before them. Trades that fit into the rise of the
   * volume are new, and the others add nothing to what the volume has told. Returns the new trades.
   */
  private List<Entry> publishFirstTrades(
      Security security, List<Entry> trades, int unseen, VolumeSession.Change change) {
    RecentTrades recent = security.trades;
    long known = recent.session.volume();
    long total = snapshot.volume == Sizes.NONE ? known : snapshot.volume;
    boolean isFromZero =
        change == VolumeSession.Change.RESTARTED
            || (total == volumeOf(trades) && unseen > 0 && mayBeNew(recent, trades.get(0)));
    long room = isFromZero ? total : total - recent.firstVolume;
    int history = trades.size();
    for (; history > 0; history--) {
      long size = trades.get(history - 1).size();
      boolean isUnseen = history > trades.size() - unseen;
      if (!(size > 0 && size <= room) && !(isUnseen && isNew(recent, trades, history - 1))) {
        break;
      }
      room -= size;
    }
    List<Entry> made = trades.subList(history, trades.size());
    if (!made.isEmpty()
        && recent.volumeAtLoss == Sizes.NONE
        && total == recent.firstVolume
        && total == volumeOf(made)) {
      // The day's first volume came just before its trade, and was taken for history.
      send(security, trades.subList(0, history), 0, Basis.BASELINE, snapshot.sentNs);
    } else if (history > 0 && (history > trades.size() - unseen || made.isEmpty())) {
      send(security, trades.subList(0, history), Sizes.NONE, Basis.BASELINE, snapshot.sentNs);
    }
    if (snapshot.volume == Sizes.NONE
        && isAnswer(recent)
        && (recent.volumeAtLoss == Sizes.NONE
            ? snapshot.sentNs - recent.heardNs <= BURST_NS
            : volumeOf(made) <= known - recent.volumeAtLoss)) {
      // The volume of the same answer has counted these trades.
      send(security, trades, known, Basis.UPDATE, snapshot.sentNs);
    } else {
      publishUpdate(security, trades, trades.subList(0, history), change);
    }
    return made;
  }

  /** Whether the snapshot is part of the first answer after a subscription or a loss. */
  private boolean isAnswer(RecentTrades recent) {
    return recent.answeredNs == Times.NONE || snapshot.sentNs - recent.answeredNs < ANSWER_NS;
  }

  private long volumeBefore(RecentTrades recent, List<Entry> made, VolumeSession.Change change) {
    if (snapshot.volume == Sizes.NONE) {
      return Sizes.NONE;
    }
    long known = change == VolumeSession.Change.NONE ? Math.max(0, recent.session.volume()) : 0;
    return Math.max(snapshot.volume - volumeOf(made), Math.min(known, snapshot.volume));
  }

  /** Whether nothing will show what traded in a break, if the first trades after it are all new. */
  private boolean mayHideMissedTrades(RecentTrades recent) {
    return awayNs != Times.NONE
        && snapshot.volume == Sizes.NONE
        && !recent.hasVolume()
        && (isAnswer(recent) || recent.listedOn.equals(day));
  }

  private boolean mayHaveTradedWhileAway(List<Entry> history) {
    long newestNs = newestNs(history);
    return awayNs != Times.NONE
        && (newestNs == Times.NONE
            ? snapshot.volume != Sizes.NONE || !history.isEmpty()
            : newestNs + Times.SECOND > awayNs);
  }

  private boolean isNew(RecentTrades recent, List<Entry> trades, int index) {
    Entry trade = trades.get(index);
    boolean isFirstMessage = recent.watchedNs == Times.NONE;
    if (isFirstMessage && !isLate()) {
      return false;
    }
    long sinceNs = watchedSinceNs(recent);
    if (trade.timeNs() != Times.NONE && !isInSameSecond(trade, sinceNs)) {
      return trade.timeNs() >= sinceNs;
    }
    if (index < trades.size() - 1) {
      return false;
    }
    return isFirstMessage
        ? !snapshot.hasQuotes
        : snapshot.hasQuotes || watchedForNs(recent) >= ANSWER_NS;
  }

  /** Whether a trade whose time does not tell came too late to be surely part of an answer. */
  private boolean mayBeNew(RecentTrades recent, Entry trade) {
    long sinceNs = watchedSinceNs(recent);
    return (trade.timeNs() == Times.NONE || isInSameSecond(trade, sinceNs))
        && (recent.watchedNs == Times.NONE ? isLate() : watchedForNs(recent) > BURST_NS);
  }

  /** Where sending times are in whole seconds, our own clock gives the fraction. */
  private long watchedForNs(RecentTrades recent) {
    long statedNs = snapshot.sentNs - recent.watchedNs;
    if (snapshot.sentNs % Times.SECOND != 0 || recent.watchedNs % Times.SECOND != 0) {
      return statedNs;
    }
    long measuredNs = clock.nowNs() - recent.watchedReceivedNs;
    return Math.max(statedNs - Times.SECOND, Math.min(measuredNs, statedNs + Times.SECOND - 1));
  }

  private boolean isLate() {
    return logonNs != Times.NONE && snapshot.sentNs - logonNs > LATE_NS;
  }

  private long watchedSinceNs(RecentTrades recent) {
    return recent.watchedNs == Times.NONE ? logonNs : recent.watchedNs;
  }

  /** Whether a trade's time is in whole seconds, and so may be before or after this time. */
  private static boolean isInSameSecond(Entry trade, long timeNs) {
    return trade.timeNs() != timeNs && trade.timeNs() == timeNs - timeNs % Times.SECOND;
  }

  private void announceUndecided(Security security, Entry trade, long sinceNs) {
    long fromNs = trade.timeNs() == Times.NONE ? sinceNs : Math.min(sinceNs, trade.timeNs());
    sink.count(UNDECIDED);
    sink.publish(Gap.of(security.id, PERHAPS_NEW, clock.ours(fromNs), clock.nowNs(), Sizes.NONE));
  }

  private void send(Security security, List<Entry> entries, long volume, Basis basis, long timeNs) {
    List<Trade> trades = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      if (entry.size() != 0) {
        trades.add(trade(security, entry));
      }
    }
    sink.publish(new TradeRecap(security.id, day, trades, volume, basis, messageNumber, timeNs));
  }

  private Trade trade(Security security, Entry entry) {
    String terms = "q" + entry.size() + "p" + Prices.format(entry.price());
    TradeBuilder trade =
        Trade.builder(security.id, day, Trade.timed(terms, entry.timeNs()))
            .price(entry.price())
            .size(entry.size())
            .setsLast(entry.setsLast())
            .aggressor(entry.aggressor())
            .timeNs(entry.timeNs());
    entry.details().forEach(trade::detail);
    return trade.build();
  }

  private static boolean isLike(List<Entry> trades, List<Entry> others) {
    return trades.size() == others.size() && TradeOrder.overlap(trades, others) == trades.size();
  }

  private static long volumeOf(List<Entry> trades) {
    long volume = 0;
    for (Entry trade : trades) {
      volume += Math.max(0, trade.size());
    }
    return volume;
  }

  private static long newestNs(List<Entry> trades) {
    return trades.stream().mapToLong(Entry::timeNs).max().orElse(Times.NONE);
  }
}
