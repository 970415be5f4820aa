package dev.lonja.internal.simulator.wire;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.concurrent.atomic.AtomicLong;

/** The time as the venues know it. Their driver sets it; they read no clock. */
public final class Now {
  private final AtomicLong epochNs;
  private final long aheadNs;

  /** Starts at the given UTC nanoseconds. */
  public Now(long epochNs) {
    this(new AtomicLong(epochNs), 0);
  }

  private Now(AtomicLong epochNs, long aheadNs) {
    this.epochNs = epochNs;
    this.aheadNs = aheadNs;
  }

  /**
   * The same time, for a venue whose clock is wrong. A negative offset is a clock that is behind.
   */
  public Now withClockAhead(Duration offset) {
    return new Now(epochNs, offset.toNanos());
  }

  /** How far the venue's clock is ahead of the true time. */
  public long aheadNs() {
    return aheadNs;
  }

  /** What the venue's clock shows at a true time. Every time on the wire is written so. */
  public long shown(long trueNs) {
    return trueNs + aheadNs;
  }

  /** The true time, in UTC nanoseconds since 1970. */
  public long ns() {
    return epochNs.get();
  }

  /** Moves the time forward; an earlier value is ignored. */
  public void advanceTo(long nowNs) {
    if (nowNs > ns()) {
      epochNs.lazySet(nowNs);
    }
  }

  /** Today's date in a zone. */
  public LocalDate date(ZoneId zone) {
    return LocalDate.ofInstant(Instant.ofEpochSecond(0, ns()), zone);
  }
}
