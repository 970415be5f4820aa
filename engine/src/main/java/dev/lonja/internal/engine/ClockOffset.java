package dev.lonja.internal.engine;

import dev.lonja.internal.model.Times;

/** How far apart two sources put the same trade in time, learnt from trades that surely match. */
final class ClockOffset {
  /** Some venues give a trade's time only to the second. */
  static final long TOLERANCE_NS = 1500 * Times.MILLISECOND;

  /** How widely the differences between two fixed clocks can spread, for the same reason. */
  private static final long SPREAD_NS = 1020 * Times.MILLISECOND;

  private static final long LARGE_NS = 2 * Times.SECOND;
  private static final long EXACT_NS = 2 * Times.MILLISECOND;
  private static final int SAMPLES = 32;
  private static final int SAMPLES_FOR_TRUST = 3;
  private static final int SAMPLES_FOR_EXACT = 8;

  private final long[] differencesNs = new long[SAMPLES];
  private long count;
  private long leastNs;
  private long mostNs;
  private long warnedNs;

  /**
   * Notes the first source's time of a trade less the second source's time of the same trade.
   *
   * @return whether the warning about the offset has changed
   */
  boolean learn(long differenceNs) {
    differencesNs[(int) (count++ % SAMPLES)] = differenceNs;
    leastNs = differenceNs;
    mostNs = differenceNs;
    for (int i = 0; i < Math.min(count, SAMPLES); i++) {
      leastNs = Math.min(leastNs, differencesNs[i]);
      mostNs = Math.max(mostNs, differencesNs[i]);
    }
    long furthestNs = mostNs > -leastNs ? mostNs : leastNs;
    long nextNs = Math.abs(furthestNs) > LARGE_NS ? furthestNs : 0;
    boolean changed = Math.abs(nextNs - warnedNs) > TOLERANCE_NS;
    warnedNs = changed ? nextNs : warnedNs;
    return changed;
  }

  /** The offset of which the operator is warned, or 0 if it is small. */
  long largeOffsetNs() {
    return warnedNs;
  }

  /**
   * Whether the difference is within the tolerance of the offset, which is 0 until it is learnt.
   */
  boolean allows(long differenceNs) {
    // A match may be that of two equal trades. So a few matches prove less, as do any that
    // disagree.
    long spreadNs = isLearnt() && count < SAMPLES_FOR_TRUST ? 2 * SPREAD_NS : SPREAD_NS;
    long slackNs = mostNs - leastNs > spreadNs ? SPREAD_NS : spreadNs - (mostNs - leastNs);
    return differenceNs > leastNs - slackNs - EXACT_NS
        && differenceNs < mostNs + slackNs + EXACT_NS;
  }

  /** Whether the offset has been the same to the millisecond, so that a time names a trade. */
  boolean isExact() {
    return count >= SAMPLES_FOR_EXACT && mostNs - leastNs <= EXACT_NS;
  }

  boolean equalsExactly(long differenceNs) {
    return Math.abs(differenceNs - leastNs) <= EXACT_NS;
  }

  boolean isLearnt() {
    return count > 0;
  }
}
