package dev.lonja.internal.feed;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Times;
import java.util.Locale;

/**
 * Judges whether a feed's data is current, without trusting the venue's clock or ours. A message is
 * as late as its offset is above the {@link BestOffset}.
 *
 * <p>If the venue's clock steps back, every later message looks late. A round trip tells the two
 * cases apart, because the venue stamped its answer after we asked. A feed that has no round trips
 * waits until the delay has stayed the same for longer than a congested link would keep it so.
 */
final class Lateness {
  static final Rule LATE_DATA =
      new Rule(
          "late_data",
          "Messages arrived later than the day's best by more than lateness.limit, so the feed was"
              + " not live until its data was current again.");
  private static final Rule CLOCK_STEP_PROVEN =
      new Rule(
          "venue_clock_step_proven",
          "A round trip showed that the venue's clock had moved back against ours, so lateness was"
              + " measured afresh.");
  private static final Rule CLOCK_STEP_ASSUMED =
      new Rule(
          "venue_clock_step_assumed",
          "Messages stayed late by the same amount for a long time. Lonja took that for a step of"
              + " a clock, and measured lateness afresh.");
  private static final Rule OWN_CLOCK_STEP =
      new Rule(
          "own_clock_step",
          "This machine's clock jumped by a second or more. The jump was not counted as lateness.");

  private static final Rule CLOCK_OFFSET =
      new Rule(
          "venue_clock_offset",
          "The day's first sending time was several seconds or more from this machine's clock. Lonja took that for a difference of the clocks, not for a delay.");

  private static final String WARNING_TOPIC = "clock-step";

  /** A delay that stays within this distance of its first value counts as unchanging. */
  private static final long STEADY_NS = 500 * Times.MILLISECOND;

  /** The wait for an unchanging delay that began with a sending time that went back. */
  private static final long SEEN_STEP_WAIT_NS = 30 * Times.SECOND;

  /** The delay that is shown changes no more often than this. */
  private static final long REWORD_INTERVAL_NS = Times.SECOND;

  private final LatenessLimits limits;
  private final BestOffset best;
  private final EventSink sink;

  /** What the feed's reason says; empty while the data is current. */
  private String verdict = "";

  private long nextRewordNs;
  private long lastVenueNs;
  private long currentSinceNs = Times.NEVER;

  /** The highest offset since the data became late. */
  private long worstOffsetNs;

  /** Whether the best offset rests on one slow round trip, and may be too low. */
  private boolean provisional;

  private long steadyOffsetNs;
  private long steadySinceNs = Times.NEVER;
  private long steadyWaitNs;

  Lateness(LatenessLimits limits, BestOffset best, EventSink sink) {
    this.limits = limits;
    this.best = best;
    this.sink = sink;
  }

  boolean isLate() {
    return !verdict.isEmpty();
  }

  /** Why the feed is not live, with the delay; empty if the data is current. */
  String verdict() {
    return verdict;
  }

  /** How far the venue's sending times are behind our clock; 0 until that has been measured. */
  long clockOffsetNs(long nowNs) {
    return best.isMeasured() ? best.at(nowNs) : 0;
  }

  void onSendingTime(long venueNs, long nowNs) {
    if (!isJudged(venueNs)) {
      return;
    }
    long offsetNs = nowNs - venueNs;
    if (!best.isKnownAt(nowNs)) {
      startDay(offsetNs, false, nowNs);
    }
    long delayNs = offsetNs - best.at(nowNs);
    if (delayNs < 0) {
      best.set(offsetNs, nowNs);
    }
    if (delayNs > limits.limitNs() || isLate()) {
      judge(venueNs, delayNs, nowNs);
    }
    lastVenueNs = venueNs;
    best.saveIfChanged(nowNs);
  }

  void onAnswer(long askedNs, long venueNs, long nowNs) {
    if (!isJudged(venueNs)) {
      return;
    }
    // The difference of the clocks is at least this, or the venue answered before it was asked.
    long leastNs = askedNs - venueNs - precisionOf(venueNs);
    if (!best.isKnownAt(nowNs)) {
      // A link may be slow from its first message, so all of a slow round trip counts as delay.
      boolean slow = nowNs - askedNs > limits.limitNs();
      startDay(slow ? leastNs : nowNs - venueNs, slow, nowNs);
    } else if (leastNs > best.at(nowNs)) {
      if (!provisional && leastNs - best.at(nowNs) > STEADY_NS) {
        sink.count(CLOCK_STEP_PROVEN);
      }
      boolean quick = nowNs - askedNs < STEADY_NS;
      provisional &= !quick;
      best.set(quick ? nowNs - venueNs : leastNs, nowNs);
      if (isLate() && worstOffsetNs - best.at(nowNs) <= limits.limitNs()) {
        verdict = "";
      }
    }
    onSendingTime(venueNs, nowNs);
    // Any delay that is left is real.
    steadySinceNs = Times.NEVER;
  }

  void onClockStep(long byNs) {
    if (Math.abs(byNs) >= Times.SECOND) {
      sink.count(OWN_CLOCK_STEP);
    }
    best.onClockStep(byNs);
    worstOffsetNs += byNs;
    currentSinceNs = currentSinceNs == Times.NEVER ? Times.NEVER : currentSinceNs + byNs;
    steadySinceNs = Times.NEVER;
  }

  private boolean isJudged(long venueNs) {
    return venueNs > Times.NONE && limits.limitNs() != Times.NEVER;
  }

  private void startDay(long offsetNs, boolean slow, long nowNs) {
    best.set(offsetNs, nowNs);
    if (!slow && Math.abs(offsetNs) - Times.SECOND > limits.limitNs()) {
      sink.count(CLOCK_OFFSET);
    }
    verdict = "";
    provisional = slow;
    sink.clearWarning(WARNING_TOPIC);
  }

  /** A time in whole seconds looks up to a second later than it is. The doubt counts as delay. */
  private void judge(long venueNs, long delayNs, long nowNs) {
    long offsetNs = nowNs - venueNs;
    if (delayNs > limits.limitNs()) {
      if (!isLate()) {
        sink.count(LATE_DATA);
        worstOffsetNs = offsetNs;
        steadySinceNs = Times.NEVER;
        nextRewordNs = nowNs;
      }
      worstOffsetNs = Math.max(worstOffsetNs, offsetNs);
      currentSinceNs = Times.NEVER;
      if (nowNs >= nextRewordNs) {
        nextRewordNs = nowNs + REWORD_INTERVAL_NS;
        verdict = "data arrives " + seconds(delayNs) + " late";
      }
    } else if (isLate()) {
      currentSinceNs = Math.min(currentSinceNs, nowNs);
      if (nowNs - currentSinceNs >= limits.restoreNs()) {
        verdict = "";
      }
    }
    if (isLate()) {
      watchForStep(venueNs, nowNs);
    }
  }

  private void watchForStep(long venueNs, long nowNs) {
    long offsetNs = nowNs - venueNs;
    if (steadySinceNs == Times.NEVER
        || Math.abs(offsetNs - steadyOffsetNs) > STEADY_NS + precisionOf(venueNs)) {
      boolean wentBack = venueNs < lastVenueNs - Times.SECOND;
      steadyOffsetNs = offsetNs;
      steadySinceNs = nowNs;
      steadyWaitNs =
          wentBack && limits.clockStepNs() != Times.NEVER
              ? Math.min(SEEN_STEP_WAIT_NS, limits.clockStepNs())
              : limits.clockStepNs();
    } else if (nowNs - steadySinceNs >= steadyWaitNs && currentSinceNs == Times.NEVER) {
      sink.count(CLOCK_STEP_ASSUMED);
      sink.warn(
          WARNING_TOPIC,
          "sending times fell behind by %s and stayed so, which is taken for a step of a clock:"
                  .formatted(seconds(offsetNs - best.at(nowNs)))
              + " if no clock was set, check the link");
      best.set(offsetNs, nowNs);
      verdict = "";
    }
  }

  /** A time in whole seconds may have been cut short by up to a second. */
  private static long precisionOf(long venueNs) {
    return venueNs % Times.SECOND == 0 ? Times.SECOND : 0;
  }

  private static String seconds(long durationNs) {
    return String.format(Locale.ROOT, "%.1f s", (double) durationNs / Times.SECOND);
  }
}
