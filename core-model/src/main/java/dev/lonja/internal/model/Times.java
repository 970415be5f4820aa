package dev.lonja.internal.model;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;

/** Times: UTC nanoseconds since 1970. */
public final class Times {
  /** A time that the venue did not give. */
  public static final long NONE = 0;

  /** A deadline that never comes. */
  public static final long NEVER = Long.MAX_VALUE;

  public static final long MILLISECOND = 1_000_000L;
  public static final long SECOND = 1_000_000_000L;
  public static final long MINUTE = 60 * SECOND;
  public static final long HOUR = 60 * MINUTE;
  public static final long DAY = 24 * HOUR;

  private Times() {}

  public static long of(Instant instant) {
    return Math.addExact(Math.multiplyExact(instant.getEpochSecond(), SECOND), instant.getNano());
  }

  public static Instant toInstant(long timeNs) {
    return Instant.ofEpochSecond(0, timeNs);
  }

  public static LocalDate dateIn(ZoneId zone, long timeNs) {
    return LocalDate.ofInstant(toInstant(timeNs), zone);
  }

  public static long startOf(LocalDate day, ZoneId zone) {
    return of(day.atStartOfDay(zone).toInstant());
  }

  /** The first moment that is no longer of this day. */
  public static long endOf(LocalDate day, ZoneId zone) {
    return startOf(day.plusDays(1), zone);
  }
}
