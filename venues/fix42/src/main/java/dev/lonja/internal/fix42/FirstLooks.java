package dev.lonja.internal.fix42;

import static dev.lonja.internal.fix42.RecapWriter.newestNs;
import static dev.lonja.internal.fix42.RecapWriter.volumeOf;

import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.TradeRecap.Basis;
import java.util.List;

/**
 * Tells history from new trades in an instrument's first snapshots after a subscription or a loss.
 */
final class FirstLooks {
  /** A first snapshot that comes later than this after the request is no mere answer to it. */
  private static final long LATE_NS = 5 * Times.SECOND;

  /** The messages of one answer are surely sent within this time, and most often in a burst. */
  private static final long ANSWER_NS = Times.SECOND;

  private static final long BURST_NS = 10 * Times.MILLISECOND;
  private static final Reason UNCHECKED =
      new Reason(
          Reason.Code.DISCONNECTED,
          "the venue has not said what traded during a break in the feed");

  private final Snapshot snapshot;
  private final VenueClock clock;
  private final RecapWriter out;

  /** When the last Logon was sent. */
  long logonNs = Times.NONE;

  /** When the feed was last heard before its latest break or loss. */
  long awayNs = Times.NONE;

  FirstLooks(Snapshot snapshot, VenueClock clock, RecapWriter out) {
    this.snapshot = snapshot;
    this.clock = clock;
    this.out = out;
  }

  /**
   * The first trades or volume after a subscription or a loss are history, except for trades that
   * were made while the feed was watching. Returns those.
   */
  List<Entry> publish(RecentTrades recent, List<Entry> trades, int unseen, boolean restarted) {
    if (recent.sawVolume()) {
      return publishAfterVolume(recent, trades, unseen, restarted);
    }
    int history = trades.size();
    while (history > trades.size() - unseen && isNew(recent, trades, history - 1)) {
      history--;
    }
    List<Entry> made = trades.subList(history, trades.size());
    if (restarted) {
      out.send(List.of(), 0, Basis.NEW_SESSION, recent.heardNs);
    } else if (!recent.hasRecap
        && isAnswer(recent)
        && mayHaveTradedWhileAway(trades.subList(0, history))) {
      long none = snapshot.volume == Sizes.NONE ? Sizes.NONE : 0;
      out.send(List.of(), none, Basis.NEW_SESSION, awayNs);
      recent.volumeAtLoss = none;
    }
    out.send(trades.subList(0, history), volumeBefore(recent, made, restarted), Basis.SNAPSHOT);
    if (!made.isEmpty()) {
      if (history == 0 && mayHideMissedTrades(recent)) {
        long sinceNs = recent.missedSinceNs == Times.NONE ? awayNs : recent.missedSinceNs;
        out.gap(UNCHECKED, sinceNs);
      }
      out.send(trades, snapshot.volume, Basis.UPDATE);
    } else if (unseen > 0
        && snapshot.volume == Sizes.NONE
        && mayBeNew(recent, trades.get(history - 1))) {
      out.undecided(trades.get(history - 1), watchedSinceNs(recent));
      recent.undecidedSize = trades.get(history - 1).size();
    }
    return made;
  }

  /**
   * The first trades, where the volume has come before them. Trades that fit into the rise of the
   * volume are new, and the others add nothing to what the volume has told. Returns the new trades.
   */
  private List<Entry> publishAfterVolume(
      RecentTrades recent, List<Entry> trades, int unseen, boolean restarted) {
    long known = recent.session.volume();
    long total = snapshot.volume == Sizes.NONE ? known : snapshot.volume;
    boolean isFromZero =
        restarted || (total == volumeOf(trades) && unseen > 0 && mayBeNew(recent, trades.get(0)));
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
      out.send(trades.subList(0, history), 0, Basis.BASELINE);
    } else if (history > 0 && (history > trades.size() - unseen || made.isEmpty())) {
      out.send(trades.subList(0, history), Sizes.NONE, Basis.BASELINE);
    }
    if (snapshot.volume == Sizes.NONE
        && isAnswer(recent)
        && (recent.volumeAtLoss == Sizes.NONE
            ? snapshot.sentNs - recent.heardNs <= BURST_NS
            : volumeOf(made) <= known - recent.volumeAtLoss)) {
      // The volume of the same answer has counted these trades.
      out.send(trades, known, Basis.UPDATE);
    } else {
      out.update(trades, trades.subList(0, history), restarted);
    }
    return made;
  }

  /** Whether the snapshot is part of the first answer after a subscription or a loss. */
  boolean isAnswer(RecentTrades recent) {
    return recent.answeredNs == Times.NONE || snapshot.sentNs - recent.answeredNs < ANSWER_NS;
  }

  private long volumeBefore(RecentTrades recent, List<Entry> made, boolean restarted) {
    if (snapshot.volume == Sizes.NONE) {
      return Sizes.NONE;
    }
    long known = restarted || recent.session.isNewDay() ? 0 : Math.max(0, recent.session.volume());
    return Math.max(snapshot.volume - volumeOf(made), Math.min(known, snapshot.volume));
  }

  /** Whether nothing will show what traded in a break, if the first trades after it are all new. */
  private boolean mayHideMissedTrades(RecentTrades recent) {
    return awayNs != Times.NONE
        && snapshot.volume == Sizes.NONE
        && !recent.hasVolume()
        && (isAnswer(recent) || recent.listedOn.equals(out.day()));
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

  /** Whether either time is in whole seconds, so that the trade may be before or after the time. */
  private static boolean isInSameSecond(Entry trade, long timeNs) {
    long tradeNs = trade.timeNs();
    return tradeNs != timeNs
        && tradeNs / Times.SECOND == timeNs / Times.SECOND
        && (tradeNs % Times.SECOND == 0 || timeNs % Times.SECOND == 0);
  }
}
