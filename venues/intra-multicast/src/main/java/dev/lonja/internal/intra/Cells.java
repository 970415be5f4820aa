package dev.lonja.internal.intra;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads numbers and dates as one sheet spells them. Where a spelling has two meanings and no other
 * cell settles it, {@link IllegalArgumentException} says so.
 */
final class Cells {
  private static final Pattern SPACING = Pattern.compile("[ '\u2019$€]");
  private static final Pattern EITHER = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern WITH_POINT =
      Pattern.compile(
          "[-+]?(\\d{0,20}|[1-9]\\d{0,2}(,\\d{3}){1,6})(\\.\\d{0,20})?([eE][-+]?\\d{1,2})?");
  private static final Pattern DATE =
      Pattern.compile("(\\d{1,4})[-/.](\\d{1,2})[-/.](\\d{1,4})(?:[ T]0?0:00[:0.Z]*)?");
  private static final Pattern COMPACT_DATE = Pattern.compile("(\\d{4})(\\d{2})(\\d{2})");
  private static final Pattern MONTH = Pattern.compile("(\\d{4})[-/.]?(\\d{1,2})");
  private static final Pattern WORDED_DATE =
      Pattern.compile("(\\d{1,2})[-/ ](\\p{L}{3})\\p{L}*\\.?[-/ ](\\d{4})");
  private static final List<String> MONTH_NAMES =
      List.of(
          "jan feb mar apr may jun jul aug sep oct nov dec ene feb mar abr may jun jul ago sep oct nov dic"
              .split(" "));
  private static final int MONTHS = 12;

  private final boolean decimalPoint;
  private final boolean decimalComma;
  private final boolean dayFirst;
  private final boolean monthFirst;

  /** Learns the sheet's habits from all of its numbers and dates. */
  Cells(char separator, List<String> numbers, List<String> dates) {
    List<String> bare = numbers.stream().map(Cells::bare).toList();
    decimalComma = bare.stream().anyMatch(n -> !fits(n) && fits(swapped(n)));
    decimalPoint =
        bare.stream().anyMatch(n -> fits(n) && !fits(swapped(n)))
            || (separator == ',' && !decimalComma && bare.stream().noneMatch(n -> n.contains(",")));
    List<Matcher> yearLast =
        dates.stream()
            .map(DATE::matcher)
            .filter(m -> m.matches() && m.group(1).length() < 3)
            .toList();
    dayFirst = yearLast.stream().anyMatch(m -> part(m, 1) > MONTHS);
    monthFirst = yearLast.stream().anyMatch(m -> part(m, 2) > MONTHS);
  }

  BigDecimal decimal(String cell) {
    String text = bare(cell);
    if (EITHER.matcher(text).matches()) {
      if (decimalPoint == decimalComma) {
        throw new IllegalArgumentException(
            "could have decimals or thousands: drop the thousands mark, or add a fourth decimal");
      }
      text = decimalComma ? swapped(text) : text;
    } else if (!fits(text)) {
      text = swapped(text);
    }
    if (!fits(text) || text.chars().noneMatch(Character::isDigit)) {
      throw new IllegalArgumentException("is not a number");
    }
    return new BigDecimal(text.replace(",", ""));
  }

  /** A mark before three digits that are not all zeros can only be one of thousands. */
  int whole(String cell) {
    String text = bare(cell);
    boolean grouped = EITHER.matcher(text).matches() && !text.endsWith("000");
    try {
      return (grouped ? new BigDecimal(text.replaceAll("[.,]", "")) : decimal(cell))
          .intValueExact();
    } catch (ArithmeticException e) {
      throw new IllegalArgumentException("is not a whole number of 32 bits", e);
    }
  }

  LocalDate date(String cell) {
    Matcher worded = WORDED_DATE.matcher(cell);
    if (worded.matches()) {
      int month = MONTH_NAMES.indexOf(Sheet.plain(worded.group(2))) % MONTHS + 1;
      return date(worded.group(3) + "-" + month + "-" + worded.group(1));
    }
    Matcher match = COMPACT_DATE.matcher(cell);
    if (!match.matches() && !match.usePattern(DATE).matches()) {
      throw notADate();
    }
    int a = part(match, 1);
    int b = part(match, 2);
    try {
      if (match.group(1).length() == 4) {
        return LocalDate.of(a, b, part(match, 3));
      }
      if (match.group(3).length() != 4 || (a != b && dayFirst == monthFirst)) {
        throw new IllegalArgumentException("could be more than one day: write it as in 2027-03-19");
      }
      return dayFirst ? LocalDate.of(part(match, 3), b, a) : LocalDate.of(part(match, 3), a, b);
    } catch (DateTimeException e) {
      throw notADate();
    }
  }

  /** A month as {@code 2027-03}, or a day as {@code 2027-03-19}. */
  String period(String cell) {
    Matcher month = MONTH.matcher(cell);
    if (month.matches() && part(month, 2) >= 1 && part(month, 2) <= MONTHS) {
      return YearMonth.of(part(month, 1), part(month, 2)).toString();
    }
    return date(cell).toString();
  }

  private static IllegalArgumentException notADate() {
    return new IllegalArgumentException("is not a date: write it as in 2027-03-19");
  }

  private static int part(Matcher match, int group) {
    return Integer.parseInt(match.group(group));
  }

  private static boolean fits(String text) {
    return WITH_POINT.matcher(text).matches();
  }

  private static String bare(String cell) {
    return SPACING.matcher(cell).replaceAll("").replace('\u2212', '-');
  }

  private static String swapped(String text) {
    return text.replace('.', '\0').replace(',', '.').replace('\0', ',');
  }
}
