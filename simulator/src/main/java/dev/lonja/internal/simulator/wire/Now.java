package dev.lonja.internal.simulator.wire;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;

/** The time as the venues know it. Their driver sets it; they read no clock. */
public final class Now {
  private long epochNs;

  /** Starts at the given UTC nanoseconds. */
  public Now(long epochNs) {
    this.epochNs = epochNs;
  }

  /** UTC nanoseconds since 1970. */
  public long ns() {
    return epochNs;
  }

  /** Moves the time forward; an earlier value is ignored. */
  public void advanceTo(long nowNs) {
    epochNs = Math.max(epochNs, nowNs);
  }

  /** Today's date in a zone. */
  public LocalDate date(ZoneId zone) {
    return LocalDate.ofInstant(Instant.ofEpochSecond(0, epochNs), zone);
  }
}
