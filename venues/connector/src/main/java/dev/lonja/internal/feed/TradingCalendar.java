package dev.lonja.internal.feed;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The hours, in the venue's zone, during which a feed should be connected. */
public final class TradingCalendar {
  private record Hours(int opensMinute, int closesMinute) {}

  private static final int DAY_MINUTES = 24 * 60;
  private static final int DAYS_AHEAD = 370;
  private static final Hours SHUT = new Hours(0, 0);
  private static final Pattern HOURS =
      Pattern.compile("(\\d{1,2}):([0-5]\\d)\\s*[-–]\\s*(\\d{1,2}):([0-5]\\d)");

  /** The calendar of a feed that has none. */
  public static final TradingCalendar ALWAYS_OPEN =
      new TradingCalendar(ZoneOffset.UTC, null, Set.of(), Map.of());

  private final ZoneId zone;
  private final @Nullable Hours usual;
  private final Set<DayOfWeek> days;
  private final Map<LocalDate, Hours> exceptions;

  private TradingCalendar(
      ZoneId zone, @Nullable Hours usual, Set<DayOfWeek> days, Map<LocalDate, Hours> exceptions) {
    this.zone = zone;
    this.usual = usual;
    this.days = days;
    this.exceptions = exceptions;
  }

  static TradingCalendar read(Settings calendar, ZoneId zone) {
    Hours usual = hours(calendar.required("hours", "\"07:30-15:00\""));
    Set<DayOfWeek> days =
        calendar
            .optional("days")
            .map(list -> EnumSet.copyOf(list.list(TradingCalendar::weekday)))
            .orElse(EnumSet.range(DayOfWeek.MONDAY, DayOfWeek.FRIDAY));
    Map<LocalDate, Hours> exceptions = new HashMap<>();
    Settings halfDays = calendar.block("half-days");
    for (String day : halfDays.keys()) {
      Setting setting = halfDays.required(day, "\"08:00-14:00\"");
      exceptions.put(date(day, setting), hours(setting));
    }
    calendar
        .optional("holidays")
        .ifPresent(
            list -> list.items().forEach(day -> exceptions.put(date(day.text(), day), SHUT)));
    return new TradingCalendar(zone, usual, days, exceptions);
  }

  public boolean isOpen(long nowNs) {
    if (usual == null) {
      return true;
    }
    LocalDate day = Times.dateIn(zone, nowNs);
    Hours hours = hoursOn(day, usual);
    return nowNs >= at(day, hours.opensMinute) && nowNs < at(day, hours.closesMinute);
  }

  /** The next time at which the market opens or closes, or {@link Times#NEVER}. */
  long nextChangeNs(long nowNs) {
    LocalDate today = Times.dateIn(zone, nowNs);
    for (int ahead = 0; usual != null && ahead < DAYS_AHEAD; ahead++) {
      LocalDate day = today.plusDays(ahead);
      Hours hours = hoursOn(day, usual);
      if (!hours.equals(SHUT) && nowNs < at(day, hours.closesMinute)) {
        long opensNs = at(day, hours.opensMinute);
        return nowNs < opensNs ? opensNs : at(day, hours.closesMinute);
      }
    }
    return Times.NEVER;
  }

  private Hours hoursOn(LocalDate day, Hours usualHours) {
    return exceptions.getOrDefault(day, days.contains(day.getDayOfWeek()) ? usualHours : SHUT);
  }

  private long at(LocalDate day, int minute) {
    return Times.of(day.atTime(LocalTime.MIDNIGHT).plusMinutes(minute).atZone(zone).toInstant());
  }

  private static Hours hours(Setting setting) {
    Matcher match = HOURS.matcher(setting.text().strip());
    if (match.matches()) {
      int opens = Integer.parseInt(match.group(1)) * 60 + Integer.parseInt(match.group(2));
      int closes = Integer.parseInt(match.group(3)) * 60 + Integer.parseInt(match.group(4));
      if (opens < closes && closes <= DAY_MINUTES) {
        return new Hours(opens, closes);
      }
    }
    throw setting.invalid(
        "'" + setting.text() + "' is not a stretch of one day: write it as in \"07:30-15:00\"");
  }

  private static DayOfWeek weekday(Setting setting) {
    String name = setting.text().toUpperCase(Locale.ROOT);
    return Arrays.stream(DayOfWeek.values())
        .filter(day -> name.length() >= 3 && day.name().startsWith(name))
        .findFirst()
        .orElseThrow(() -> setting.invalid("'" + setting.text() + "' is not a day such as mon"));
  }

  private static LocalDate date(String text, Setting setting) {
    try {
      return LocalDate.parse(text.strip());
    } catch (DateTimeParseException e) {
      throw setting.invalid("'" + text + "' is not a date: write it as in \"2026-12-25\"");
    }
  }
}
