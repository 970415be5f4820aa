package dev.lonja.internal.fix42;

import static dev.lonja.internal.fix42.RecapWriter.newestNs;
import static dev.lonja.internal.fix42.RecapWriter.volumeOf;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.TradeRecap.Basis;
import java.time.LocalDate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hands each snapshot's trades and volume to the engine, which decides which trades are new. This
 * class says how the snapshot follows on from the one before, which FIX 4.2 does not state.
 */
final class TradeRecaps {
  static final Rule RESTARTED =
      new Rule("volume_restarted", "The session volume (387) started again from 0.");
  private static final Reason SESSION_ENDED =
      new Reason(Reason.Code.NEW_SESSION, "a trading session ended during a break in the feed");

  private final Snapshot snapshot;
  private final Requests requests;
  private final TradeOrder order;
  private final VenueClock clock;
  private final RecapWriter out;
  private final FirstLooks firstLooks;
  private final EventSink sink;
  private @Nullable HeldBook bookBefore;

  /** Reads whichever message the snapshot holds when it is called. */
  TradeRecaps(
      Snapshot snapshot, Requests requests, TradeOrder order, VenueClock clock, EventSink sink) {
    this.snapshot = snapshot;
    this.requests = requests;
    this.order = order;
    this.clock = clock;
    this.sink = sink;
    out = new RecapWriter(snapshot, clock, sink);
    firstLooks = new FirstLooks(snapshot, clock, out);
  }

  void onLogon(long sentNs) {
    firstLooks.logonNs = sentNs;
  }

  /** The feed has missed messages since this time. */
  void onBreak(long heardNs) {
    firstLooks.awayNs = firstLooks.awayNs == Times.NONE ? heardNs : firstLooks.awayNs;
  }

  /** Publishes what the snapshot says, and returns whether a new trading session has begun. */
  boolean read(
      Security security, FixMessage message, LocalDate tradingDay, @Nullable HeldBook before) {
    RecentTrades recent = security.trades;
    boolean restarted = false;
    if (!snapshot.trades.isEmpty() || snapshot.volume != Sizes.NONE) {
      out.begin(security, message, tradingDay);
      bookBefore = before;
      restarted = publish(recent, message, false);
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
      out.begin(security, message, tradingDay);
      bookBefore = null;
      publish(recent, message, true);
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
  void readOld(Security security, FixMessage message, LocalDate tradingDay) {
    out.begin(security, message, tradingDay);
    List<Entry> listed = security.trades.listed;
    if (snapshot.trades.size() == 1 && listed.stream().noneMatch(snapshot.trades.get(0)::isLike)) {
      Entry trade = snapshot.trades.get(0);
      if (trade.size() != 0
          && (trade.timeNs() == Times.NONE || trade.timeNs() >= firstLooks.logonNs)) {
        sink.publish(out.trade(trade));
      }
    }
  }

  private boolean publish(RecentTrades recent, FixMessage message, boolean isBacklog) {
    List<Entry> trades = order.oldestFirst(snapshot.trades);
    List<Entry> before = order.oldestFirst(recent.listed);
    if (before.size() > 1 && recent.wasReversed != order.isNewestFirst()) {
      out.send(before, Sizes.NONE, Basis.BASELINE, recent.heardNs);
    }
    recent.wasReversed = order.isNewestFirst();
    List<Entry> added = trades.subList(TradeOrder.overlap(before, trades), trades.size());
    boolean hasNewId = recent.session.enter(out.day(), snapshot.session);
    boolean restarted = recent.session.restartsAt(snapshot.volume, volumeOf(added));
    if (!isBacklog && (hasNewId || restarted)) {
      announceUnseenEnd(recent);
    }
    if (hasNewId && snapshot.volume == Sizes.NONE && recent.hasVolume()) {
      // The volume may have started again, so it is unknown until the venue next states it.
      out.send(List.of(), Sizes.NONE, Basis.SNAPSHOT);
    }
    if (snapshot.volume != Sizes.NONE && recent.undecidedSize > 0) {
      measureUndecided(recent, snapshot.volume - volumeOf(added));
    }
    boolean isFirstLook =
        !isBacklog
            && (trades.isEmpty()
                ? !recent.sawVolume() && firstLooks.isAnswer(recent)
                : !recent.sawTrades);
    if (isFirstLook) {
      added = firstLooks.publish(recent, trades, added.size(), restarted);
    } else if (added.isEmpty() && !trades.isEmpty() && snapshot.volume == Sizes.NONE) {
      added = publishRepeat(recent, message, trades);
    } else if (hasNewId
        && snapshot.volume == Sizes.NONE
        && added.size() == 1
        && trades.size() == 1) {
      // The first trade of a session may have the terms of the last trade of the session before.
      out.send(trades, Sizes.NONE, Basis.REPORT);
    } else if (!added.isEmpty()
        || snapshot.volume != recent.session.volume()
        || mayTellOfEqualFill(recent)) {
      out.update(trades, before, restarted);
    }
    if (!trades.isEmpty() && !isLike(trades, before)) {
      Entry newest = trades.get(trades.size() - 1);
      recent.repeats.onNewTrade(newest, snapshot, bookBefore, added.isEmpty());
      recent.listedOn = out.day();
      recent.listed = List.copyOf(snapshot.trades);
    }
    recent.roseWithoutTrade =
        !isFirstLook && added.isEmpty() && snapshot.volume > recent.session.volume();
    recent.session.take(snapshot.volume, volumeOf(added));
    recent.sawTrades |= !isBacklog && !trades.isEmpty();
    if (!isBacklog && snapshot.volume != Sizes.NONE) {
      boolean isFromZero = restarted && !firstLooks.isAnswer(recent);
      recent.firstVolume =
          isFromZero ? 0 : recent.sawVolume() ? recent.firstVolume : snapshot.volume;
    }
    recent.hasRecap = true;
    if (restarted) {
      sink.count(RESTARTED);
    }
    return restarted;
  }

  /** No volume tells what traded last in a session that ended within the day, during a break. */
  private void announceUnseenEnd(RecentTrades recent) {
    if (!recent.sawTrades
        && recent.missedSinceNs != Times.NONE
        && recent.hasVolume()
        && !recent.session.isNewDay()) {
      out.gap(SESSION_ENDED, recent.missedSinceNs);
      recent.missedSinceNs = Times.NONE;
    }
  }

  /** Keeps a trade that may have been new out of the first volume, so that a gap gives its size. */
  private void measureUndecided(RecentTrades recent, long volume) {
    long history = volume - recent.undecidedSize;
    recent.undecidedSize = 0;
    if (!recent.hasVolume()
        && recent.listedOn.equals(out.day())
        && history >= recent.session.tradedSince()) {
      out.send(List.of(), history, Basis.SNAPSHOT);
      out.send(List.of(), volume, Basis.UPDATE);
    }
  }

  /** An update that changes no quote may be the other half of an equal fill's rise in volume. */
  private boolean mayTellOfEqualFill(RecentTrades recent) {
    return !snapshot.hasQuotes || (recent.roseWithoutTrade && snapshot.hasLevelsOf(bookBefore));
  }

  /** Returns the trades that the repeat was taken to report. */
  private List<Entry> publishRepeat(RecentTrades recent, FixMessage message, List<Entry> trades) {
    Repeats.Verdict verdict = recent.repeats.judge(snapshot, bookBefore);
    if (verdict == Repeats.Verdict.REPEAT
        || message.isPossibleResend()
        || requests.isSingleAnswer(message)) {
      return List.of();
    }
    if (verdict == Repeats.Verdict.NEW_TRADE) {
      out.send(trades, Sizes.NONE, Basis.REPORT);
      return trades;
    }
    if (recent.hasVolume()) {
      out.send(trades, Sizes.NONE, Basis.UPDATE);
    } else {
      out.undecided(trades.get(0), recent.heardNs);
    }
    return List.of();
  }

  private static boolean isLike(List<Entry> trades, List<Entry> others) {
    return trades.size() == others.size() && TradeOrder.overlap(trades, others) == trades.size();
  }
}
