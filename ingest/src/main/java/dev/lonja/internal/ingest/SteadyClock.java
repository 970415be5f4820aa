package dev.lonja.internal.ingest;

import dev.lonja.internal.model.Times;
import java.time.Instant;

/**
 * The wall clock, made safe for timers. It follows a step forward at once, but a step back by
 * running slow, so that time never goes back and no timeout is put off.
 */
final class SteadyClock {
  private static final long CHECK_INTERVAL_NS = Times.SECOND;
  private static final long MOST_SLOWING_PER_CHECK_NS = 10 * Times.MILLISECOND;

  private volatile long offsetNs = Times.of(Instant.now()) - System.nanoTime();
  private long nextCheckNs;
  private long lastNs;

  long nowNs() {
    long ticks = System.nanoTime();
    if (ticks + offsetNs >= nextCheckNs) {
      long wallOffsetNs = Times.of(Instant.now()) - System.nanoTime();
      offsetNs = Math.max(wallOffsetNs, offsetNs - MOST_SLOWING_PER_CHECK_NS);
      nextCheckNs = ticks + offsetNs + CHECK_INTERVAL_NS;
    }
    lastNs = Math.max(lastNs, ticks + offsetNs);
    return lastNs;
  }

  /** How far this clock is ahead of the monotonic one. It changes when the wall clock is set. */
  long offsetNs() {
    return offsetNs;
  }
}
