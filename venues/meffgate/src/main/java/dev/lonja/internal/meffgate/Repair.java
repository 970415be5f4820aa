package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Backoff;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes up for a refused message: first by having it replayed, which loses nothing; failing that by
 * a new snapshot, unless the venue resends the book by itself. Neither is tried without end.
 */
final class Repair {
  private static final long REPLAY_BAN_NS = 600 * Times.SECOND;
  private static final int MAX_BAD_SNAPSHOTS = 2;

  private record Awaited(Damage damage, Reason why) {}

  private final MeffGateMarket market;
  private final Backoff pauses = new Backoff(Duration.ofSeconds(2), Duration.ofMinutes(30));
  private @Nullable Awaited awaited;
  private @Nullable Pair replayedFrom;
  private boolean replaying;
  private long replayBannedUntilNs;
  private long snapshotNs = Times.NEVER;
  private boolean snapshotNeeded;
  private boolean snapshotWasBad;
  private int badSnapshots;

  Repair(MeffGateMarket market) {
    this.market = market;
  }

  void beginDay() {
    pauses.reset();
    badSnapshots = 0;
  }

  /** A logon that brings everything afresh has been accepted. */
  void onFreshStart() {
    awaited = null;
    replaying = false;
    snapshotNs = Times.NEVER;
    snapshotNeeded = false;
    badSnapshots = snapshotWasBad ? badSnapshots + 1 : 0;
    snapshotWasBad = false;
  }

  /** Says whether to reconnect for a replay. If not, the message has been given up. */
  boolean onRefused(Damage damage, Reason why, long nowNs) {
    Pair checkpoint = market.checkpoint();
    boolean known =
        damage.contract() != null && damage.contract().doubtfulSides == MeffGateContract.BOTH;
    if (replaying || (checkpoint != null && checkpoint.equals(replayedFrom))) {
      replayBannedUntilNs = nowNs + REPLAY_BAN_NS;
      awaited = null;
    }
    if (checkpoint != null && !known && nowNs >= replayBannedUntilNs) {
      replaying = true;
      replayedFrom = checkpoint;
      awaited = damage.book() || damage.contract() != null ? new Awaited(damage, why) : null;
      return true;
    }
    if (!known || damage.facts()) {
      giveUp(damage, why, known, nowNs);
    }
    return false;
  }

  /** A message has been applied during a replay. */
  void onReplayed() {
    if (awaited != null) {
      MeffGateContract priced = market.lastPriced();
      MeffGateContract wanted = awaited.damage.contract();
      boolean aboutPrices = awaited.damage.book();
      if (!aboutPrices || (priced != null && (wanted == null || Objects.equals(priced, wanted)))) {
        awaited = null;
      }
    }
  }

  /** A replay that did not bring the message again has not made up for it. */
  void onCaughtUp(long nowNs) {
    Awaited missing = awaited;
    awaited = null;
    replaying = false;
    if (missing != null) {
      replayBannedUntilNs = nowNs + REPLAY_BAN_NS;
      giveUp(missing.damage, missing.why, false, nowNs);
    }
  }

  /** Asks for a snapshot after a pause, which grows each time. */
  void wantSnapshot(boolean whateverHappens, long nowNs) {
    snapshotNeeded |= whateverHappens;
    if (snapshotNs == Times.NEVER) {
      snapshotNs = pauses.nextTryNs(nowNs);
    }
  }

  /** Whether it is time for a snapshot, and one is still needed. */
  boolean isSnapshotDue(long nowNs) {
    if (nowNs < snapshotNs) {
      return false;
    }
    snapshotNs = Times.NEVER;
    return snapshotNeeded || market.contracts.anyIsDoubtful();
  }

  private void giveUp(Damage damage, Reason why, boolean known, long nowNs) {
    market.skip(damage, why);
    boolean inSnapshot = market.progress.stage() == Progress.Stage.SNAPSHOT;
    snapshotWasBad |= inSnapshot;
    boolean hopeless = inSnapshot && badSnapshots + 1 >= MAX_BAD_SNAPSHOTS;
    if (!known && !hopeless && (damage.book() || damage.state())) {
      wantSnapshot(damage.state() || damage.contract() == null, nowNs);
    }
  }
}
