package dev.lonja.internal.meffgate;

import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** How far the session has come: through its snapshot or replay, and to which pair. */
final class Progress {
  /** What the gateway is sending. */
  enum Stage {
    /** The current state, after a logon without a pair. */
    SNAPSHOT,
    /** What happened while we were away. */
    REPLAY,
    /** The whole business session, after a logon with 0/0. */
    FULL_REPLAY,
    /** What happens, as it does. */
    CURRENT
  }

  private static final long CURRENT_NS = Times.SECOND;
  private static final long OUTAGE_MARGIN_NS = 5 * Times.SECOND;

  /** A snapshot comes in one burst, so a longer pause than this suggests that it is over. */
  private static final long PAUSE_NS = 20 * Times.MILLISECOND;

  /** How long after a replay seems over a message from the outage still shows that it is not. */
  private static final long PROBATION_NS = 10 * Times.SECOND;

  private final VenueClock clock;
  private final Contracts contracts;
  private final CatchUp catchUp = new CatchUp();
  private Stage stage = Stage.CURRENT;
  private @Nullable Pair floor;
  private @Nullable String applId;
  private long applSeqNum;
  private long nowNs;
  private long lastNotedNs;
  private long outageFromNs;
  private long outageToNs;
  private long loggedOnNs;
  private boolean sawPrices;
  private Stage ended = Stage.REPLAY;
  private long probationEndNs;
  private Runnable relapseListener = () -> {};

  /** The ApplID that this connection had at midnight, whose business session is yesterday's. */
  private @Nullable String outdatedId;

  Progress(VenueClock clock, Contracts contracts) {
    this.clock = clock;
    this.contracts = contracts;
  }

  Stage stage() {
    return stage;
  }

  /** The gateway's time of the last Logon. */
  long loggedOnNs() {
    return loggedOnNs;
  }

  /** Whether the feed is current, and no message can show any more that it is not. */
  boolean isSettled() {
    return stage == Stage.CURRENT && nowNs >= probationEndNs;
  }

  /** The listener is told, before the message is published, that a replay goes on after all. */
  void whenRelapsing(Runnable listener) {
    relapseListener = listener;
  }

  /** A message has come at this time of ours. */
  void onHeard(long timeNs) {
    nowNs = timeNs;
  }

  /**
   * A logon with this pair, or with none, has been accepted.
   *
   * @param awaySinceNs the gateway's time of the last data before it
   */
  void begin(@Nullable Pair pair, long awaySinceNs) {
    floor = null;
    outdatedId = null;
    loggedOnNs = clock.sentNs();
    if (pair == null || pair.equals(Pair.BEGINNING)) {
      stage = pair == null ? Stage.SNAPSHOT : Stage.FULL_REPLAY;
      applId = null;
      sawPrices = false;
      await(clock.dayStartNs());
    } else {
      stage = Stage.REPLAY;
      floor = pair;
      await(awaySinceNs);
    }
  }

  /** The gateway has its link to the exchange again, and may be behind. */
  void beginAgain(long awaySinceNs) {
    boolean wasCurrent = stage == Stage.CURRENT;
    stage = wasCurrent ? Stage.REPLAY : stage;
    await(wasCurrent ? awaySinceNs : outageFromNs);
  }

  void onFence() {
    catchUp.onFence(nowNs);
    if (stage == Stage.SNAPSHOT && !sawPrices) {
      catchUp.onPast(nowNs);
    }
  }

  /** Whether a replay repeats a message from before the point that was asked for. */
  boolean isRepeat(Stamp stamp) {
    return floor != null && !isSettled() && stamp.isBefore(floor);
  }

  /** A snapshot's numbers need not rise, and only the highest is the point that it stands for. */
  void onProcessed(Stamp stamp) {
    if (stage == Stage.CURRENT) {
      floor = null;
    }
    if (!stamp.isPresent() || stamp.applId().equals(outdatedId)) {
      return;
    }
    if (stage != Stage.SNAPSHOT
        || stamp.applSeqNum() > applSeqNum
        || !stamp.applId().equals(applId)) {
      applId = stamp.applId();
      applSeqNum = stamp.applSeqNum();
    }
  }

  /** A message that only a snapshot or a replay has: a definition, or something sent again. */
  void noteRecalled() {
    if (stage == Stage.CURRENT && !isSettled()) {
      stage = ended;
      relapseListener.run();
    }
    catchUp.onPast(nowNs);
    lastNotedNs = nowNs;
  }

  /**
   * A price message.
   *
   * @param first whether it is the instrument's first of its kind since the logon
   * @param changes whether it changes what an earlier one said
   */
  void notePrices(boolean first, boolean changes, long eventNs) {
    sawPrices = true;
    if (stage != Stage.SNAPSHOT || !(first || changes)) {
      note(eventNs);
    } else if (changes) {
      catchUp.onPresent();
    } else {
      noteRecalled();
    }
  }

  /** Any other message, with the time of its event if it gives one. */
  void note(long eventNs) {
    if (isSettled()) {
      return;
    }
    lastNotedNs = nowNs;
    boolean dated = stage != Stage.SNAPSHOT && eventNs != Times.NONE;
    if (dated && eventNs < outageToNs && eventNs >= outageFromNs - OUTAGE_MARGIN_NS) {
      noteRecalled();
    } else if (dated && eventNs >= outageToNs && Math.abs(clock.sentNs() - eventNs) < CURRENT_NS) {
      catchUp.onPresent();
      probationEndNs = 0;
    } else {
      catchUp.onUndated(nowNs);
    }
  }

  /**
   * Whether an instrument's first statistics message is part of the snapshot. It need not be: a
   * gateway may send none for an instrument until that first trades.
   *
   * @param hasDailyFigures whether it holds figures that never change during a day
   */
  boolean isOfSnapshot(long tradeNs, boolean hasDailyFigures) {
    if (stage != Stage.SNAPSHOT) {
      return false;
    }
    boolean old = tradeNs != Times.NONE && tradeNs < outageToNs;
    boolean seemsOver =
        catchUp.fenceHolds() || catchUp.sawPresent() || nowNs - lastNotedNs > PAUSE_NS;
    boolean fresh = tradeNs > outageToNs;
    return old || hasDailyFigures || (!fresh && (!sawPrices || !seemsOver));
  }

  /** Moves on to {@code CURRENT} if it is time, and otherwise says when to ask again. */
  long advance(long timeNs) {
    if (stage == Stage.CURRENT || (stage == Stage.SNAPSHOT && !sawPrices)) {
      return Times.NEVER;
    }
    long endsNs = catchUp.endsNs();
    if (timeNs < endsNs) {
      return endsNs;
    }
    // A frozen link is quiet too, so quiet alone ends neither a replay nor a snapshot.
    if (nowNs >= endsNs
        || catchUp.fenceHolds()
        || catchUp.sawPresent()
        || (stage == Stage.SNAPSHOT && contracts.allListedHaveBooks())) {
      boolean certain = stage == Stage.SNAPSHOT || catchUp.sawPresent();
      probationEndNs = certain ? 0 : timeNs + PROBATION_NS;
      ended = stage;
      stage = Stage.CURRENT;
    }
    return Times.NEVER;
  }

  /** There is no time left to wait for quiet: decides on the evidence so far. */
  void onDisconnected() {
    if (stage == Stage.SNAPSHOT
        && (catchUp.sawPresent() || (catchUp.isFenced() && contracts.allListedHaveBooks()))) {
      stage = Stage.CURRENT;
    }
  }

  /** The pair from which the held books can be brought up to date, if there is one. */
  @Nullable Pair checkpoint() {
    if (stage == Stage.FULL_REPLAY) {
      return Pair.BEGINNING;
    }
    return stage == Stage.SNAPSHOT || applId == null ? null : new Pair(applId, applSeqNum);
  }

  /** The pair has no meaning on a new day. */
  void forgetPair() {
    outdatedId = applId != null ? applId : outdatedId;
    applId = null;
    probationEndNs = 0;
    if (stage == Stage.FULL_REPLAY) {
      stage = Stage.REPLAY;
    }
  }

  private void await(long fromNs) {
    probationEndNs = 0;
    outageFromNs = fromNs;
    outageToNs = clock.sentNs();
    lastNotedNs = nowNs;
    catchUp.begin(nowNs);
  }
}
