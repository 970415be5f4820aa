package dev.lonja.internal.meffgate;

import dev.lonja.internal.model.Times;

/**
 * Judges when a snapshot or a replay is over, which MEFFGate never says. The fence is the answer to
 * a TestRequest sent after the subscriptions; but a gateway may answer it early, or not at all.
 */
final class CatchUp {
  /** Quiet that confirms a fence. */
  private static final long SETTLE_NS = 250 * Times.MILLISECOND;

  /** Quiet that does without one. */
  private static final long QUIET_NS = 1500 * Times.MILLISECOND;

  /** How long messages of unknown age may flow on after a fence, and without one. */
  private static final long FENCED_PATIENCE_NS = 2 * Times.SECOND;

  private static final long UNFENCED_PATIENCE_NS = 30 * Times.SECOND;

  private long lastPastNs;
  private long lastBacklogNs;
  private long fencedNs = Times.NEVER;
  private boolean fenceWasEarly;
  private boolean sawPresent;

  void begin(long nowNs) {
    fencedNs = Times.NEVER;
    fenceWasEarly = false;
    onPast(nowNs);
  }

  void onFence(long nowNs) {
    fencedNs = Math.min(fencedNs, nowNs);
  }

  /** A message that is plainly part of the snapshot or the replay. */
  void onPast(long nowNs) {
    lastPastNs = nowNs;
    lastBacklogNs = nowNs;
    fenceWasEarly |= isFenced();
    sawPresent = false;
  }

  /** A message that may be of either kind. */
  void onUndated(long nowNs) {
    lastBacklogNs = nowNs;
  }

  /** A message that plainly tells of what has just happened. */
  void onPresent() {
    sawPresent = true;
  }

  boolean isFenced() {
    return fencedNs != Times.NEVER;
  }

  /** Whether the fence has come, and nothing from before it has come since. */
  boolean fenceHolds() {
    return isFenced() && !fenceWasEarly;
  }

  boolean sawPresent() {
    return sawPresent;
  }

  /** When it is over, unless more comes first. */
  long endsNs() {
    if (!isFenced()) {
      return sawPresent
          ? lastPastNs + QUIET_NS
          : Math.min(lastBacklogNs + QUIET_NS, lastPastNs + UNFENCED_PATIENCE_NS);
    }
    if (sawPresent) {
      return fencedNs;
    }
    long quietNs = Math.max(lastBacklogNs, fencedNs) + (fenceWasEarly ? QUIET_NS : SETTLE_NS);
    return Math.min(quietNs, Math.max(lastPastNs, fencedNs) + FENCED_PATIENCE_NS);
  }
}
