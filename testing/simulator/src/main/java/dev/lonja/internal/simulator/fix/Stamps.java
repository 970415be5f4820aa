package dev.lonja.internal.simulator.fix;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;

/**
 * Writes times as a session wants them.
 *
 * @param zone UTC, unless the client asked for local time
 * @param digits of the fraction of a second, 1 to 9
 * @param aheadNs how far the venue's clock is ahead of the true time
 */
public record Stamps(ZoneId zone, int digits, long aheadNs) {
  /** UTC to the millisecond. */
  public static final Stamps MILLISECONDS = new Stamps(ZoneOffset.UTC, 3);

  /** For a clock that is right. A session puts its venue's clock in place of that one. */
  public Stamps(ZoneId zone, int digits) {
    this(zone, digits, 0);
  }

  /** The date of {@link #timestamp}, as {@code 20270319}. */
  public String dateAt(long epochNs) {
    return date(local(epochNs).toLocalDate());
  }

  /** As {@code 20270319-14:30:00.000}. */
  public String timestamp(long epochNs) {
    LocalDateTime time = local(epochNs);
    return date(time.toLocalDate()) + "-" + time(time);
  }

  /** As {@code 14:30:00.000}. */
  public String time(long epochNs) {
    return time(local(epochNs));
  }

  private String time(LocalDateTime time) {
    return padded(time.getHour(), 100)
        + ":"
        + padded(time.getMinute(), 100)
        + ":"
        + padded(time.getSecond(), 100)
        + "."
        + padded(time.getNano(), 1_000_000_000).substring(0, digits);
  }

  /** As {@code 20270319}. */
  public static String date(LocalDate date) {
    return month(date) + padded(date.getDayOfMonth(), 100);
  }

  /** As {@code 202703}. */
  public static String month(LocalDate date) {
    return date.getYear() + padded(date.getMonthValue(), 100);
  }

  /** A value below a power of ten, with as many digits as that has zeros. */
  static String padded(int value, int powerOfTen) {
    return Integer.toString(powerOfTen + value).substring(1);
  }

  private LocalDateTime local(long epochNs) {
    return LocalDateTime.ofInstant(Instant.ofEpochSecond(0, epochNs + aheadNs), zone);
  }
}
