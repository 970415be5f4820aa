package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** How far a connection has come through its snapshot or replay, and whether it is current. */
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

  /** What a price message does to the state that is held. */
  enum Effect {
    /** It is the contract's first message of its kind since the state was reset. */
    FIRST,
    CHANGE,
    NONE
  }

  private static final Reason REPLAYING =
      new Reason(Reason.Code.AWAITING_REFRESH, "catching up with what was missed");
  private static final Reason WAITING =
      new Reason(Reason.Code.AWAITING_REFRESH, "logged on, and waiting for data");

  final DataAge age;

  private final VenueClock clock;
  private final MeffGateContracts contracts;
  private final ResumePoint point;
  private final CatchUp catchUp;
  private Stage stage = Stage.CURRENT;
  private Stage began = Stage.CURRENT;
  private long nowNs;
  private long beganNs;

  /** The gateway's time up to which more of the snapshot may come, although that seemed over. */
  private long snapshotTailNs = Times.NONE;

  private boolean endedByChange;
  private boolean awaitsFirstChange;
  private boolean awaitsSignOfLife;
  private Runnable backlogListener = () -> {};

  Progress(EventSink sink, VenueClock clock, MeffGateContracts contracts, ResumePoint point) {
    this.point = point;
    this.clock = clock;
    this.contracts = contracts;
    catchUp = new CatchUp(sink);
    age = new DataAge(sink, clock);
  }

  Stage stage() {
    return stage;
  }

  /** The stage in which this connection began; {@code CURRENT} if its Logon was not seen. */
  Stage began() {
    return began;
  }

  /** Whether data has come since the Logon. News is no data, as it needs no subscription. */
  boolean hasBegun() {
    return catchUp.hasBegun();
  }

  /** Why the books are not current; null if they are. A snapshot's books are, as they come. */
  @Nullable Reason whyBehind() {
    if (stage == Stage.REPLAY || stage == Stage.FULL_REPLAY) {
      return REPLAYING;
    }
    return stage == Stage.SNAPSHOT && !hasBegun() ? WAITING : age.lateness();
  }

  /** Whether only a message from the gateway, of any kind, is still needed to be current. */
  boolean awaitsSignOfLife() {
    return awaitsSignOfLife;
  }

  /** The listener is told of a late book before that book is published. */
  void whenLate(Runnable listener) {
    backlogListener = listener;
  }

  /** A message has come at this time of ours. */
  void onHeard(long timeNs) {
    nowNs = timeNs;
  }

  /** A Logon has been accepted. */
  void begin(Stage first) {
    stage = first;
    began = first;
    beganNs = nowNs;
    snapshotTailNs = Times.NONE;
    endedByChange = false;
    awaitsFirstChange = first == Stage.SNAPSHOT;
    awaitsSignOfLife = false;
    catchUp.begin();
    age.begin(first == Stage.REPLAY);
  }

  /** The gateway has turned to another business session, and may send all of it. */
  void beginOtherSession() {
    stage = Stage.FULL_REPLAY;
    began = stage;
    endedByChange = false;
    awaitsFirstChange = false;
    noteRecalled();
  }

  void onFence() {
    catchUp.onFence(nowNs);
  }

  /** A message that only a snapshot or a replay has: a definition, or something sent again. */
  void noteRecalled() {
    if (stage == Stage.SNAPSHOT || followsSnapshotClosely()) {
      snapshotTailNs = clock.sentNs() + CatchUp.QUIET_NS;
    }
    noteData();
    if (stage != Stage.CURRENT) {
      catchUp.onPast(nowNs);
    }
  }

  /** Whether {@link #noteBook} needs to be told the effect of a book that is not the first. */
  boolean awaitsFirstChange() {
    return awaitsFirstChange;
  }

  void noteBook(Effect effect, long bookNs) {
    if (effect == Effect.CHANGE && awaitsFirstChange) {
      awaitsFirstChange = false;
      age.onFirstChange(bookNs);
    }
    long ageNs = age.onBook(bookNs);
    if (stage != Stage.CURRENT || effect == Effect.FIRST) {
      notePrices(effect, bookNs);
    }
    // A snapshot's book has the time of its last change, but updates wait behind a slow snapshot.
    if (stage == Stage.SNAPSHOT) {
      ageNs = effect == Effect.FIRST ? age.sinceFirstDataNs() : 0;
    } else if (stage != Stage.CURRENT || awaitsFirstChange) {
      return;
    }
    if (age.judge(ageNs, nowNs)) {
      backlogListener.run();
    }
  }

  /** A price message. A change shows that a snapshot is over, as updates follow the snapshot. */
  void notePrices(Effect effect, long eventNs) {
    if (effect == Effect.FIRST && (stage == Stage.SNAPSHOT || stage == Stage.CURRENT)) {
      noteRecalled();
    } else if (effect == Effect.CHANGE && stage == Stage.SNAPSHOT) {
      stage = Stage.CURRENT;
      endedByChange = true;
    } else {
      note(eventNs);
    }
  }

  /** Whether the last message came so soon after the snapshot that it may be part of it. */
  boolean followsSnapshotClosely() {
    return clock.sentNs() < snapshotTailNs;
  }

  /** Any other data, with the time of its event if it gives one. */
  void note(long eventNs) {
    if (stage == Stage.CURRENT) {
      return;
    }
    noteData();
    if (stage == Stage.SNAPSHOT || eventNs == Times.NONE) {
      catchUp.onUndated(nowNs);
    } else if (age.isPresent(eventNs)) {
      catchUp.onUndated(nowNs);
      stage = Stage.CURRENT;
    } else {
      catchUp.onPast(nowNs);
    }
  }

  /** Whether nothing shows yet that the snapshot is over. */
  boolean mayBeInSnapshot() {
    return stage == Stage.SNAPSHOT && !catchUp.fenceHolds();
  }

  /** Moves on if it is time, and otherwise says when to ask again. */
  long advance(long timeNs) {
    awaitsSignOfLife = false;
    long stageEndsNs =
        switch (stage) {
          case SNAPSHOT -> advanceSnapshot(timeNs);
          case REPLAY, FULL_REPLAY -> advanceReplay(timeNs);
          case CURRENT -> Times.NEVER;
        };
    if (age.lateness() == null) {
      return stageEndsNs;
    }
    if (hasHeardSince(age.lateUntilNs(), timeNs)) {
      age.clear();
    }
    return timeNs < age.lateUntilNs() ? Math.min(stageEndsNs, age.lateUntilNs()) : stageEndsNs;
  }

  /** There is no time left to wait for quiet: decides on the evidence so far. */
  void onDisconnected() {
    if (stage == Stage.SNAPSHOT && catchUp.fenceHolds() && contracts.allListedHaveBooks()) {
      stage = Stage.CURRENT;
    } else if (endedByChange && followsSnapshotClosely() && !contracts.allListedHaveBooks()) {
      stage = Stage.SNAPSHOT; // The gateway may send updates among the messages of its snapshot.
    }
  }

  /** A snapshot is whole on two signs together, or on one sign and a long quiet. */
  private long advanceSnapshot(long timeNs) {
    long settledNs = catchUp.endOfQuietNs(CatchUp.SETTLE_NS);
    if (timeNs < settledNs) {
      return settledNs;
    }
    long quietNs = catchUp.endOfQuietNs(CatchUp.QUIET_NS);
    int signs = (catchUp.fenceHolds() ? 1 : 0) + (contracts.allListedHaveBooks() ? 1 : 0);
    if (signs + (timeNs >= quietNs ? 1 : 0) >= 2 && contracts.anyHasBook()) {
      stage = Stage.CURRENT;
    }
    return timeNs < quietNs ? quietNs : Times.NEVER;
  }

  private long advanceReplay(long timeNs) {
    boolean fenced = catchUp.fenceHolds();
    long endsNs = catchUp.endOfQuietNs(fenced ? CatchUp.SETTLE_NS : CatchUp.QUIET_NS);
    if (timeNs < endsNs) {
      return endsNs;
    }
    if (fenced || (!point.awaitsMore() && hasHeardSince(endsNs, timeNs))) {
      stage = Stage.CURRENT;
    }
    return Times.NEVER;
  }

  /** A frozen link is quiet too, so a quiet spell counts only once a message has followed it. */
  private boolean hasHeardSince(long sinceNs, long timeNs) {
    awaitsSignOfLife |= timeNs >= sinceNs && nowNs < sinceNs;
    return nowNs >= sinceNs;
  }

  private void noteData() {
    if (!catchUp.hasBegun()) {
      age.onFirstData(nowNs - beganNs);
    }
  }
}
