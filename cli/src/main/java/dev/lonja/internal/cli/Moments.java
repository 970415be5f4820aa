package dev.lonja.internal.cli;

import dev.lonja.internal.model.Times;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads times as people type them. One without a zone is UTC. */
final class Moments {
  static final String HELP =
      "A TIME is like '2027-03-19 14:30:01.250', '14:30 Europe/Madrid', '2027-03-19T14:30+01:00',"
          + " 'yesterday 09:00' or '5m ago'. Without a zone it is UTC.";

  private static final Pattern AGO = Pattern.compile("(?:now ?)?-(.+)|(.+) ago");
  private static final Pattern LENGTH = Pattern.compile("(\\d{1,9}) ?([a-z]+)");

  /** To those who trade futures this is a month, and to others a minute. */
  private static final Pattern MONTHS = Pattern.compile("\\d\\s*M\\b");

  private static final Pattern PACKED_TIME =
      Pattern.compile("^(\\d{8}[t_ -])(\\d\\d)(\\d\\d)(\\d\\d)(?!\\d)");
  private static final List<Pattern> NAMED_MONTHS =
      List.of(
          Pattern.compile("(?<day>\\d\\d?)[ -]?(?<month>[a-z]{3,})\\.?,?[ -]?(?<year>\\d{4})"),
          Pattern.compile("(?<month>[a-z]{3,})\\.? (?<day>\\d\\d?),? (?<year>\\d{4})"));
  private static final Pattern EPOCH =
      Pattern.compile("@?(\\d{10})(\\d{3}|\\d{6}|\\d{9}|\\.\\d{1,9})?");
  private static final Pattern CALENDAR =
      Pattern.compile(
          "(?:(?<year>\\d{4})(?:[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)|(?<packed>\\d{4}))"
              + "|(?<word>today|yesterday))?"
              + "(?:(?:^|[t_-]|,? )(?<hour>\\d\\d?)(?::(?<minute>\\d\\d)(?::(?<second>\\d\\d)"
              + "(?:[.,](?<fraction>\\d{1,9}))?)?|(?= ?[ap]m)) ?(?<half>[ap]m(?![a-z]))?)?"
              + " ?(?<zone>z|(?:utc|gmt)?(?:[+-][\\d:]+)?|[a-z][\\w/+-]*)");
  private static final Map<String, Duration> UNITS =
      Map.of(
          "ms|millis(econds?)?",
          Duration.ofMillis(1),
          "s|secs?|seconds?",
          Duration.ofSeconds(1),
          "m|mins?|minutes?",
          Duration.ofMinutes(1),
          "h|hrs?|hours?",
          Duration.ofHours(1),
          "d|days?",
          Duration.ofDays(1),
          "w|weeks?",
          Duration.ofDays(7));

  private Moments() {}

  /** The time in nanoseconds, or 0 if none was given. */
  static long option(String name, @Nullable String text) {
    try {
      return text == null ? Times.NONE : parse(text, Instant.now());
    } catch (DateTimeException e) {
      throw Failure.usage(name + " '" + text + "': " + e.getMessage());
    }
  }

  /** Throws {@link DateTimeException}, with what to type instead. */
  static long parse(String typed, Instant now) {
    String text = typed.replaceAll("[\\s\\h\ufeff]+", " ").strip().toLowerCase(Locale.ROOT);
    if (MONTHS.matcher(typed).find()) {
      throw new DateTimeException(
          "M may be months or minutes: write minutes as 5m, and months as 30d");
    }
    text = PACKED_TIME.matcher(withNumberedMonth(text)).replaceFirst("$1$2:$3:$4");
    // Java's own form has an offset and then a zone, which adds nothing.
    Instant time = instant(text.replaceFirst("(?<=[+-]\\d\\d:\\d\\d|z)\\[.*]$", ""), now);
    if (time.getEpochSecond() < 1 || time.getEpochSecond() > Long.MAX_VALUE / Times.SECOND / 2) {
      throw new DateTimeException("it is not between the years 1970 and 2116");
    }
    return Times.of(time);
  }

  /** A whole number and a unit, such as {@code 5m}. */
  static Optional<Duration> length(String typed) {
    if (MONTHS.matcher(typed).find()) {
      return Optional.empty();
    }
    Matcher parts = LENGTH.matcher(typed.strip().toLowerCase(Locale.ROOT));
    return UNITS.entrySet().stream()
        .filter(unit -> parts.matches() && parts.group(2).matches(unit.getKey()))
        .map(unit -> unit.getValue().multipliedBy(Long.parseLong(parts.group(1))))
        .findFirst();
  }

  /** Puts {@code 2027-3-19} in the place of {@code 19 mar 2027} or {@code march 19, 2027}. */
  private static String withNumberedMonth(String text) {
    for (Pattern form : NAMED_MONTHS) {
      Matcher date = form.matcher(text);
      for (Month month : date.lookingAt() ? Month.values() : new Month[0]) {
        if (month.name().toLowerCase(Locale.ROOT).startsWith(date.group("month"))) {
          return String.join("-", date.group("year"), "" + month.getValue(), date.group("day"))
              + text.substring(date.end());
        }
      }
    }
    return text;
  }

  private static Instant instant(String text, Instant now) {
    Matcher ago = AGO.matcher(text);
    Matcher epoch = EPOCH.matcher(text);
    Matcher calendar = CALENDAR.matcher(text);
    if (text.equals("now")) {
      return now;
    } else if (ago.matches()) {
      return now.minus(
          length(ago.group(1) != null ? ago.group(1) : ago.group(2))
              .orElseThrow(
                  () -> new DateTimeException("write how long ago as in 90s, 5m, 2h or 1d")));
    } else if (epoch.matches()) {
      return Instant.ofEpochSecond(Long.parseLong(epoch.group(1)), nanos(epoch.group(2)));
    } else if (calendar.matches() && calendar.start("zone") > 0 && !isDayAndNumber(calendar)) {
      return onCalendar(calendar, now);
    }
    throw new DateTimeException("it is not a time that can be read without doubt. " + HELP);
  }

  /** As in {@code today-1} or {@code 2027-03-19-14}, where the number is hardly an offset. */
  private static boolean isDayAndNumber(Matcher parts) {
    return parts.group("hour") == null && parts.group("zone").matches("[+-]\\d+");
  }

  private static Instant onCalendar(Matcher parts, Instant now) {
    ZoneId zone = zone(parts.group("zone"));
    LocalDate today = LocalDate.ofInstant(now, zone);
    LocalDate day = "yesterday".equals(parts.group("word")) ? today.minusDays(1) : today;
    if (parts.group("packed") != null) {
      int packed = number(parts, "packed");
      day = LocalDate.of(number(parts, "year"), packed / 100, packed % 100);
    } else if (parts.group("year") != null) {
      day = LocalDate.of(number(parts, "year"), number(parts, "month"), number(parts, "day"));
    }
    if (parts.group("hour") == null) {
      return day.atStartOfDay(zone).toInstant();
    }
    LocalDateTime local =
        day.atTime(
            hour(parts),
            number(parts, "minute"),
            number(parts, "second"),
            nanos(parts.group("fraction")));
    List<ZoneOffset> offsets = zone.getRules().getValidOffsets(local);
    if (offsets.size() != 1) {
      throw new DateTimeException(
          "the clocks changed then in " + zone + ": give an offset in its place, such as +01:00");
    }
    return local.toInstant(offsets.get(0));
  }

  private static int hour(Matcher parts) {
    int hour = number(parts, "hour");
    String half = parts.group("half");
    if (half != null && (hour < 1 || hour > 12)) {
      throw new DateTimeException("with am or pm, the hour is from 1 to 12");
    }
    return half == null ? hour : hour % 12 + (half.equals("pm") ? 12 : 0);
  }

  private static ZoneId zone(String text) {
    String offset = text.replaceFirst("^(z$|utc|gmt)", "");
    if (offset.isEmpty()) {
      return ZoneOffset.UTC;
    }
    if (offset.matches("[+-].*")) {
      return ZoneOffset.of(offset.replaceFirst("^(.)(\\d):", "$10$2:"));
    }
    return ZoneId.getAvailableZoneIds().stream()
        .filter(text::equalsIgnoreCase)
        .findFirst()
        .map(ZoneId::of)
        .orElseThrow(
            () ->
                new DateTimeException(
                    "its zone is not known: write it as Europe/Madrid, America/Mexico_City or +01:00"));
  }

  private static int number(Matcher parts, String name) {
    return parts.group(name) == null ? 0 : Integer.parseInt(parts.group(name));
  }

  private static int nanos(@Nullable String fraction) {
    return fraction == null
        ? 0
        : Integer.parseInt((fraction.replace(".", "") + "00000000").substring(0, 9));
  }
}
