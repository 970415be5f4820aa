package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;

/**
 * Judges whether a snapshot or a replay has run out, where no message of the present shows that.
 * MEFFGate marks the end of neither.
 *
 * <p>The fence is the answer to a TestRequest sent after the subscriptions. A gateway may send that
 * answer ahead of the data, so the fence alone proves only the link.
 */
final class CatchUp {
  /** The quiet that is enough from a gateway whose fence has always followed the data. */
  static final long SETTLE_NS = 250 * Times.MILLISECOND;

  /** The quiet that is needed from any other gateway. */
  static final long QUIET_NS = 3 * Times.SECOND;

  private static final Rule EARLY_FENCE =
      new Rule(
          "meffgate_early_test_answer",
          "The gateway answered a Test Request ahead of its snapshot or replay.");

  /** How long messages with no time may flow on after a fence in order, and without one. */
  private static final long FENCED_PATIENCE_NS = 2 * Times.SECOND;

  private static final long UNFENCED_PATIENCE_NS = 30 * Times.SECOND;

  private final EventSink sink;
  private long lastPastNs;
  private long lastDataNs;
  private long fencedNs = Times.NEVER;
  private boolean begun;
  private boolean answersEarly;

  CatchUp(EventSink sink) {
    this.sink = sink;
  }

  /** A Logon has been accepted. */
  void begin() {
    fencedNs = Times.NEVER;
    begun = false;
  }

  void onFence(long nowNs) {
    fencedNs = Math.min(fencedNs, nowNs);
  }

  /** A message that is plainly part of the snapshot or the replay. */
  void onPast(long nowNs) {
    begun = true;
    lastPastNs = nowNs;
    lastDataNs = nowNs;
    if (fencedNs != Times.NEVER && !answersEarly) {
      answersEarly = true;
      sink.count(EARLY_FENCE);
    }
  }

  /** A message that may be of the past or of the present. */
  void onUndated(long nowNs) {
    if (!begun) {
      onPast(nowNs);
    }
    lastDataNs = nowNs;
  }

  /** Whether any data has come since the Logon. */
  boolean hasBegun() {
    return begun;
  }

  /** Whether the fence has come after the data, from a gateway that has never sent one early. */
  boolean fenceHolds() {
    return begun && fencedNs != Times.NEVER && !answersEarly;
  }

  /** When the gateway will have been quiet for this long, unless more data comes. */
  long endOfQuietNs(long quietNs) {
    if (!begun) {
      return Times.NEVER;
    }
    return fenceHolds()
        ? Math.min(
            Math.max(lastDataNs, fencedNs) + quietNs,
            Math.max(lastPastNs, fencedNs) + Math.max(quietNs, FENCED_PATIENCE_NS))
        : Math.min(lastDataNs + quietNs, lastPastNs + UNFENCED_PATIENCE_NS);
  }
}
