package dev.lonja.internal.engine;

import dev.lonja.internal.engine.VolumeAccount.Difference;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One source's side of an instrument's {@link TradeAccount}. It follows the volume that the source
 * states, and derives trades from the source's recaps. {@link TradeReports} reads the trades that
 * the source reports one by one.
 */
final class SourceTrades {

  /** Long enough for a feed to log on again after midnight. */
  private static final long AROUND_MIDNIGHT_NS = 120 * Times.SECOND;

  static final Reason UNEXPLAINED =
      new Reason(
          Reason.Code.UNEXPLAINED_VOLUME, "the session volume rose by more than the trades sent");
  private static final Reason WHILE_AWAY =
      new Reason(Reason.Code.DISCONNECTED, "the session volume rose during a break in the feed");
  private static final Reason REPLACED =
      new Reason(Reason.Code.DISCONNECTED, "the last trade changed during a break in the feed");

  final Source source;
  final TradeReports reports;
  final VolumeAccount volumes = new VolumeAccount();

  /** Its trades that subscribers do not have. */
  final PendingTrades held;

  /** The facts that subscribers have from elsewhere, and that this source has not reported. */
  final PendingTrades owed;

  /** Volume of owed facts that were too old to keep, and that came after the last statement. */
  long expiredOwed;

  /** Until when owed trades were dropped for lack of room, so that a twin cannot be found. */
  long forgottenUntilNs = Times.NONE;

  /** The volume of falls that a gap has announced, whose cancellations may still come. */
  long announcedFall;

  /** When it last announced a loss of this instrument's messages. */
  long lossNs = Times.NONE;

  /** Its last statistics, and when they came. */
  @Nullable Statistics figures;

  long figuresNs;

  private final TradeAccount account;
  private final TradeRegistry registry;
  private final RecapReader recaps;
  private final EqualFills equalFills;
  private LocalDate day = LocalDate.MIN;

  /** The volume with which the day before ended, until the new day's volume is first stated. */
  private long dayBeforeVolume;

  /** When it last showed that it had missed trades of the instrument. */
  private long skippedNs = Times.NONE;

  /** A time by which every trade in the stated volume had been made, and no later trade. */
  private long countedUntilNs = Times.NONE;

  private long lastTradeNs = Times.NONE;

  private long lastTradeReceivedNs = Times.NONE;

  /** When the last recap came, and when it was sent: a slow link may lie between. */
  private long recapReceivedNs = Times.NONE;

  private long recapSentNs = Times.NONE;

  /** The source's count of losses when the volume was last stated; -1 if the volume is unknown. */
  private int statedAtLosses = -1;

  /** Whether the venue's own running figure is the volume, which a loss does not make unknown. */
  private boolean isStated;

  SourceTrades(Source source, TradeAccount account) {
    this.source = source;
    this.account = account;
    registry = account.market.registry;
    reports = new TradeReports(this, account);
    held = new PendingTrades(source);
    owed = new PendingTrades(source);
    recaps = new RecapReader(source, registry);
    equalFills = new EqualFills(source, volumes);
  }

  LocalDate day() {
    return day;
  }

  /** The session volume at this point of the source's stream, or {@link Sizes#NONE}. */
  long volume() {
    boolean known = statedAtLosses == source.losses || (isStated && statedAtLosses >= 0);
    return known ? Math.max(Sizes.NONE, volumes.volume()) : Sizes.NONE;
  }

  /** Whether the venue states a running volume, which shows any trade that was missed. */
  boolean statesVolume() {
    return isStated;
  }

  /** The end of the last stretch in which the source may have missed a trade of the instrument. */
  long holeEndNs(long nowNs) {
    // A source that numbers its trades announces a loss before the trades that follow the loss.
    boolean announces = source.numbersItsTrades && source.firstLiveNs() != Times.NEVER;
    if (!source.isLive() && !announces) {
      return nowNs;
    }
    long holeNs = Math.max(skippedNs, lossNs);
    if (volume() == Sizes.NONE) {
      holeNs = Math.max(holeNs, source.holeEndNs());
      return announces ? holeNs : Math.max(holeNs, source.liveSinceNs());
    }
    return volumes.baseline == 0 ? holeNs : Math.max(holeNs, source.holeEndNs());
  }

  /** The volume is unknown until it is next stated. */
  void forgetVolume() {
    statedAtLosses = -1;
  }

  void onRecap(TradeRecap recap, long nowNs) {
    if (source.isLive() && !recap.isHistory()) {
      source.clock.onMessage(recap.timeNs(), nowNs);
    }
    recapReceivedNs = nowNs;
    recapSentNs = source.clock.sentNs(recap.timeNs(), nowNs);
    if (!enterDay(recap.tradingDay(), nowNs)) {
      return;
    }
    if (recap.isHistory()) {
      onHistory(recap, nowNs);
    } else {
      boolean startsAgain = recap.basis() == TradeRecap.Basis.NEW_SESSION;
      if (startsAgain) {
        // The session may have begun long before this message, as during a break.
        long sinceNs =
            volumes.hasBaseline() ? countedUntilNs : Math.min(nowNs, account.startOf(day));
        restart(0, nowNs);
        countedUntilNs = sinceNs;
      }
      if (!startsAgain || recap.sessionVolume() != 0 || !recap.trades().isEmpty()) {
        onUpdate(recap, nowNs);
      }
    }
    recaps.remember(recap.trades());
  }

  void onStatistics(Statistics statistics, long nowNs) {
    figures = statistics;
    figuresNs = nowNs;
    if (enterDay(statistics.tradingDay(), nowNs) && statistics.volume() != Sizes.NONE) {
      state(statistics.volume(), Statement.STATISTICS, nowNs);
    }
  }

  void onGap(Gap gap, long nowNs) {
    lossNs = nowNs;
    skippedNs = nowNs;
    statedAtLosses = -1;
    account.onLoss(this, gap, nowNs);
  }

  /** Publishes the trade that a difference suggested, as no other trade has come to explain it. */
  void confirmEqualFill(Difference difference, Trade trade, long nowNs) {
    source.count(TradeRules.EQUAL_FILL);
    volumes.settle(difference);
    hand(trade, difference.toNs, false, nowNs);
  }

  /** Adds a trade to the volume account, and says whether the volume was still to rise for it. */
  boolean count(Trade trade, KnownTrade known, long change, long nowNs) {
    long before = volumes.stated();
    if (trade.sessionVolume() == Sizes.NONE) {
      carry(change);
      return true;
    }
    if (trade.size() == Sizes.NONE && volume() != Sizes.NONE) {
      known.volume = Math.max(0, trade.sessionVolume() - volume());
      volumes.explain(known.volume);
    } else {
      volumes.explain(change);
    }
    state(trade.sessionVolume(), Statement.TRADE, nowNs);
    return trade.sessionVolume() != before;
  }

  /** Carries the volume forward by a trade or a cancellation that comes with no statement. */
  void carry(long volume) {
    isStated = false;
    volumes.add(volume);
  }

  private void onHistory(TradeRecap recap, long nowNs) {
    long stated = recap.sessionVolume();
    boolean unchanged = stated == Sizes.NONE || stated == volumes.volume();
    boolean numbered = false;
    for (Trade trade : recap.trades()) {
      numbered |= trade.venueId() != null;
      KnownTrade last = registry.lastLike(trade, source);
      KnownTrade same = registry.repeatedBy(trade, last);
      KnownTrade known = same != null ? same : registry.add(trade, last, source, nowNs);
      known.reportedBy |= source.bit;
      known.published = registry.wasPublishedEarlier(known.id) ? known : known.published;
    }
    if (recap.basis() == TradeRecap.Basis.BASELINE) {
      dayBeforeVolume = 0;
      if (stated != Sizes.NONE) {
        restart(stated, nowNs);
      }
      return;
    }
    if (unchanged && !numbered && stated != 0 && recaps.endsDifferently(recap.trades())) {
      lossNs = nowNs;
      account.onLoss(this, Gap.of(account.id, REPLACED, countedUntilNs, nowNs, Sizes.NONE), nowNs);
    }
    if (stated != Sizes.NONE) {
      state(stated, Statement.SNAPSHOT, nowNs);
    } else if (!numbered) {
      statedAtLosses = -1;
      if (!volumes.hasBaseline()) {
        countedUntilNs = recapSentNs - TradeAccount.LAG_NS;
      }
    }
  }

  private void onUpdate(TradeRecap recap, long nowNs) {
    long stated = recap.sessionVolume();
    boolean fell = stated != Sizes.NONE && stated < volumes.stated();
    long total = stated != Sizes.NONE ? stated : volume();
    boolean counted = volumes.hasBaseline() && total != Sizes.NONE;
    long room = counted ? Math.max(0, total - volumes.explained() + volumes.fallen()) : Sizes.NONE;
    Difference newestBefore = volumes.differences.peekLast();
    long rise = counted ? total - volumes.volume() : 0;
    List<Trade> fresh =
        recap.basis() == TradeRecap.Basis.REPORT
            ? recap.trades()
            : recaps.newTrades(recap, room, fell, nowNs);
    if (source.numbersItsTrades && recap.basis() != TradeRecap.Basis.REPORT && counted) {
      // Such a source may show the last price first, and then report the trade with its number.
      fresh = List.of();
    }
    long sum = 0;
    for (Trade trade : fresh) {
      sum += KnownTrade.volumeOf(trade);
      if (trade.setsLast()) {
        // A backlog may come under fresh sending times, so what it lacks may be as old as its
        // trades.
        long madeNs = source.clock.madeNs(trade.timeNs(), nowNs);
        countedUntilNs = Math.min(countedUntilNs, madeNs);
      }
    }
    if (recap.basis() == TradeRecap.Basis.REPORT && !recaps.endsDifferently(fresh)) {
      source.count(TradeRules.EQUAL_FILL);
    }
    boolean precedesVolume = false;
    if (source.volumeOrder == EqualFills.VolumeOrder.AFTER_TRADE && rise > 0 && rise < sum) {
      // The rise is too small to be that of the new trades, so it is that of lost ones.
      state(total, Statement.UPDATE, nowNs);
      rise = 0;
    }
    if (!fresh.isEmpty() && counted) {
      precedesVolume = sum > 0 && stated != Sizes.NONE && equalFills.onNewTrades(sum, rise);
      for (var difference : equalFills.confirmedBy(precedesVolume ? 0 : rise - sum)) {
        confirmEqualFill(difference, Objects.requireNonNull(difference.equalFill), nowNs);
      }
    }
    long awaited = stated == Sizes.NONE ? room - volumes.missedInBreaks() : room;
    boolean covered =
        total != Sizes.NONE && (!counted || fell || sum <= awaited) && !precedesVolume;
    long running = covered ? total - sum : counted ? volumes.volume() : Sizes.NONE;
    if (stated != Sizes.NONE) {
      volumes.explain(sum);
      state(
          stated,
          precedesVolume
              ? Statement.BEHIND_TRADE
              : fresh.isEmpty() ? Statement.UPDATE : Statement.UPDATE_WITH_TRADE,
          nowNs);
      isStated = recap.basis() != TradeRecap.Basis.NEW_SESSION;
    } else {
      fresh.forEach(trade -> carry(KnownTrade.volumeOf(trade)));
      countedUntilNs = volumes.hasBaseline() ? countedUntilNs : recapSentNs - TradeAccount.LAG_NS;
    }
    for (Trade trade : fresh) {
      running = running < 0 ? Sizes.NONE : running + KnownTrade.volumeOf(trade);
      boolean volumeFollows =
          (stated == Sizes.NONE || precedesVolume) && recaps.isFresh(trade, recap, nowNs);
      hand(withVolume(trade, running), nowNs, volumeFollows, nowNs);
    }
    if (fresh.isEmpty()) {
      suspectEqualFill(recap, total, rise, newestBefore, nowNs);
    }
  }

  /** An update with no new trade may have raised the volume by its last trade, made again. */
  private void suspectEqualFill(
      TradeRecap recap, long total, long rise, @Nullable Difference newestBefore, long nowNs) {
    Difference newest = volumes.differences.peekLast();
    boolean opened =
        rise > 0
            && newest != null
            && newest != newestBefore
            && newest.toNs == nowNs
            && newest.volume <= rise;
    Difference suspect =
        recap.sessionVolume() == Sizes.NONE
            ? newest
            : equalFills.onNoNewTrade(rise, opened ? newest : null);
    if (suspect != null && !suspect.followsBreak && !recap.trades().isEmpty()) {
      Trade last = recap.trades().get(recap.trades().size() - 1);
      if (suspect.volume == last.size() && recaps.mayBeMadeAgain(last, recap, nowNs)) {
        suspect.equalFill = withVolume(last, total);
      }
    }
  }

  private void hand(Trade recalled, long receivedNs, boolean volumeFollows, long nowNs) {
    KnownTrade known = registry.addRecalled(recalled, source, receivedNs);
    Trade trade =
        recalled.restated(known.id, null, recalled.sessionVolume(), recalled.countsForVolume());
    hand(trade, known, volumeFollows || trade.sessionVolume() <= volumes.stated(), nowNs);
  }

  void hand(Trade trade, KnownTrade known, boolean raisedVolume, long nowNs) {
    if (source.isLive()) {
      source.clock.onTrade(trade, known.receivedNs);
    }
    source.numbersItsTrades |= trade.venueId() != null;
    skippedNs = volumes.hasUnexplainedRiseBy(known.receivedNs) ? nowNs : skippedNs;
    lastTradeNs = Math.max(lastTradeNs, trade.timeNs() == Times.NONE ? Times.NONE : known.madeNs());
    lastTradeReceivedNs = trade.timeNs() == Times.NONE ? lastTradeReceivedNs : nowNs;
    allowForBacklog(nowNs);
    known.holeEndNs = holeEndNs(nowNs);
    if (known.source == source && trade.countsForVolume()) {
      known.sessionVolume = trade.sessionVolume();
    }
    account.onNewTrade(this, trade, known, raisedVolume, nowNs);
  }

  private void state(long stated, Statement statement, long nowNs) {
    boolean followsBreak = statement == Statement.SNAPSHOT;
    if (!volumes.hasBaseline()) {
      takeBaseline(stated, nowNs);
    }
    carryOverMidnight(stated, statement, nowNs);
    if (source.firstLiveNs() == Times.NEVER) {
      // The replay that starts a feed may leave out the trades that an earlier run published.
      volumes.rebase(stated);
    }
    account.expireOwed(this, nowNs);
    var found =
        new Difference(
            stated - volumes.volume(),
            followsBreak ? WHILE_AWAY : UNEXPLAINED,
            followsBreak && volumes.statedNs == nowNs
                ? Math.min(countedUntilNs, source.lastHeardBeforeFailureNs() - TradeAccount.LAG_NS)
                : countedUntilNs,
            nowNs);
    found.followsBreak = followsBreak;
    found.publishedBefore = expiredOwed;
    expiredOwed = 0;
    found.awaitsVolume = statement == Statement.BEHIND_TRADE;
    boolean inOrder = source.isLive() || statement.isUpdate() || followsBreak;
    boolean opened = volumes.state(stated, found, inOrder, statement.hasTrade());
    skippedNs = opened && followsBreak ? nowNs : skippedNs;
    if (!opened && followsBreak && !owed.isEmpty()) {
      // A lost trade and a cancellation may have left the volume as it was.
      volumes.open(found);
    }
    statedAtLosses = source.losses;
    isStated = !followsBreak;
    long sentNs = nowNs == recapReceivedNs ? recapSentNs : nowNs;
    countedUntilNs =
        source.isLive()
            ? sentNs - TradeAccount.LAG_NS
            : Math.max(countedUntilNs, lastTradeNs - ClockOffset.TOLERANCE_NS);
    allowForBacklog(nowNs);
  }

  /** A venue may send a backlog under fresh sending times. Only its trades then show its age. */
  private void allowForBacklog(long nowNs) {
    if (nowNs - lastTradeReceivedNs < Times.SECOND && lastTradeNs < countedUntilNs) {
      countedUntilNs = lastTradeNs - ClockOffset.TOLERANCE_NS;
    }
  }

  /**
   * A venue's session may run on through midnight. Its volume then still holds the day before's,
   * which is no loss. After a break, only an exactly equal volume just after midnight shows that.
   */
  private void carryOverMidnight(long stated, Statement statement, long nowNs) {
    if (dayBeforeVolume <= 0) {
      return;
    }
    long unexplained = stated - volumes.volume();
    long midnightNs = account.startOf(day);
    // An update follows on from the day before, unless a new session has set the volume since.
    boolean unbroken =
        (statement.isUpdate() && statedAtLosses < 0)
            || (statement != Statement.SNAPSHOT && source.liveSinceNs() < midnightNs);
    boolean justAfter = Math.abs(nowNs - midnightNs) < AROUND_MIDNIGHT_NS;
    if (unbroken ? unexplained >= dayBeforeVolume : justAfter && unexplained == dayBeforeVolume) {
      source.count(TradeRules.PAST_MIDNIGHT);
      volumes.explain(dayBeforeVolume);
    }
    dayBeforeVolume = 0;
  }

  /** The first volume is history, except for what it adds to that of a source which has failed. */
  private void takeBaseline(long stated, long nowNs) {
    SourceTrades failed = account.failedSourceWithVolume(day);
    if (failed != null
        && failed.volume() + volumes.explained() <= stated
        && source.firstLiveNs() != Times.NEVER) {
      volumes.begin(failed.volume() + volumes.explained(), nowNs);
      countedUntilNs = failed.countedUntilNs;
    } else {
      volumes.begin(stated, nowNs);
      countedUntilNs = nowNs - TradeAccount.LAG_NS;
    }
    expiredOwed = 0;
    owed.forEach(item -> item.unused = 0);
  }

  private void restart(long volume, long nowNs) {
    account.settlement.settleAll(this, nowNs);
    volumes.restart(volume, nowNs);
    isStated = false;
    statedAtLosses = volume == Sizes.NONE ? -1 : source.losses;
    countedUntilNs = nowNs - TradeAccount.LAG_NS;
    expiredOwed = 0;
    announcedFall = 0;
  }

  /** Moves on to a later day, and says whether this is the source's present day. */
  boolean enterDay(LocalDate next, long nowNs) {
    if (next.isAfter(day)) {
      boolean wasCounting = volumes.hasBaseline();
      long ended = wasCounting ? volumes.volume() : 0;
      restart(wasCounting ? 0 : Sizes.NONE, nowNs);
      dayBeforeVolume = ended;
      statedAtLosses = -1;
      countedUntilNs = wasCounting ? Math.min(nowNs, account.startOf(next)) : countedUntilNs;
      day = next;
    }
    return next.equals(day);
  }

  private static Trade withVolume(Trade trade, long sessionVolume) {
    return trade.restated(trade.id(), null, sessionVolume, trade.countsForVolume());
  }
}
