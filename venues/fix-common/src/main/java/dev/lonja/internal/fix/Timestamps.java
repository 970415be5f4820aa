package dev.lonja.internal.fix;

import dev.lonja.internal.model.Times;
import java.time.DateTimeException;
import java.time.LocalDate;

/** Reads FIX dates and times. It remembers the last date, which seldom changes. */
final class Timestamps {
  /** The text is no date or time. */
  static final long INVALID = Long.MIN_VALUE;

  private static final int DATE_LENGTH = 8;
  private static final int TIME_LENGTH = 8;
  private static final long COLON_PLACES = 0x0000FF0000FF0000L;
  private static final long COLONS = COLON_PLACES & (Words.ONES * (':' ^ '0'));
  private static final int LAST_YEAR = 2261;

  private long lastDate;
  private long lastDateNs = INVALID;

  /** {@code YYYYMMDD} as days since 1970. */
  static long epochDay(byte[] bytes, int from, int to) {
    long digits = Words.digits(Words.at(bytes, from), DATE_LENGTH);
    if (to - from != DATE_LENGTH || !Words.areDigits(digits)) {
      return INVALID;
    }
    int date = (int) Words.number(digits);
    try {
      return LocalDate.of(date / 10_000, date / 100 % 100, date % 100).toEpochDay();
    } catch (DateTimeException e) {
      return INVALID;
    }
  }

  /** {@code HH:MM:SS}, with up to nine decimals, as nanoseconds since midnight. */
  static long timeOfDayNs(byte[] bytes, int from, int to) {
    if (to - from < TIME_LENGTH) {
      return INVALID;
    }
    long digits = Words.digits(Words.at(bytes, from), TIME_LENGTH);
    long pairs = (digits ^ COLONS) * (10 * 256 + 1);
    long hours = (pairs >>> 8) & 0xFF;
    long minutes = (pairs >>> 32) & 0xFF;
    long seconds = pairs >>> 56;
    if ((digits & COLON_PLACES) != COLONS || !Words.areDigits(digits ^ COLONS)) {
      return INVALID;
    }
    long fractionNs = 0;
    int point = from + TIME_LENGTH;
    if (point < to) {
      fractionNs = bytes[point] == '.' ? Decimals.scaled(bytes, point, to, 9) : INVALID;
    }
    if (hours > 23 || minutes > 59 || seconds > 60 || fractionNs == INVALID) {
      return INVALID;
    }
    return ((hours * 60 + minutes) * 60 + seconds) * Times.SECOND + fractionNs;
  }

  /** The moment with this time of day that is nearest to the reference. */
  static long nearest(long timeOfDayNs, long referenceNs) {
    long halfDayNs = Times.DAY / 2;
    return referenceNs
        + Math.floorMod(timeOfDayNs - referenceNs + halfDayNs, Times.DAY)
        - halfDayNs;
  }

  /** {@code YYYYMMDD-HH:MM:SS}, with up to nine decimals, as nanoseconds since 1970. */
  long timestampNs(byte[] bytes, int from, int to) {
    if (to - from <= DATE_LENGTH || bytes[from + DATE_LENGTH] != '-') {
      return INVALID;
    }
    long date = Words.at(bytes, from);
    if (date != lastDate) {
      long day = epochDay(bytes, from, from + DATE_LENGTH);
      boolean fits = day >= 0 && day <= LocalDate.of(LAST_YEAR, 12, 31).toEpochDay();
      lastDate = date;
      lastDateNs = fits ? day * Times.DAY : INVALID;
    }
    long timeNs = timeOfDayNs(bytes, from + DATE_LENGTH + 1, to);
    return lastDateNs == INVALID || timeNs == INVALID ? INVALID : lastDateNs + timeNs;
  }
}
