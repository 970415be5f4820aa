package dev.lonja.internal.output;

import dev.lonja.internal.json.Fields;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.Event;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Events as lines for people: the UTC time, the type, the subject, what happened, the source. */
public final class Lines {
  private static final DateTimeFormatter CLOCK =
      DateTimeFormatter.ofPattern("HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneOffset.UTC);

  /** Shown in a column of their own, or of use to programs only. */
  private static final Set<String> LEFT_OUT =
      Set.of(
          "type",
          "seq",
          "time",
          "instrument",
          "feed",
          "market",
          "symbol",
          "source",
          "venue_time",
          "receive_time",
          "reported_time",
          "since",
          "size_scale",
          "reason_code",
          "counts_for_volume",
          "sets_last",
          "details");

  private Lines() {}

  /** An event on one line that cannot drive a terminal. */
  public static String line(Event event) {
    Map<String, Object> fields = Fields.of(event);
    Object subject =
        fields.getOrDefault(
            "instrument", fields.getOrDefault("feed", fields.getOrDefault("market", "")));
    return Text.printable(
        String.format(
            "%-12s  %-12s  %-22s  %s%s",
            clock(event),
            fields.get("type"),
            subject,
            what(event, fields),
            event.getSource().isEmpty() || event.hasFeed() ? "" : "  [" + event.getSource() + "]"));
  }

  static String clock(Event event) {
    long timeNs = Fields.timeNsOf(event);
    return timeNs == Times.NONE ? "" : CLOCK.format(Times.toInstant(timeNs));
  }

  private static String what(Event event, Map<String, Object> fields) {
    if (event.hasBook()) {
      return Books.inline(event);
    }
    String lead = "";
    if (event.hasTrade() && fields.containsKey("size") && fields.containsKey("price")) {
      lead = Table.cell(fields.remove("size")) + "@" + fields.remove("price") + "  ";
      fields.remove("trading_day");
    }
    if (event.hasBar()) {
      lead =
          second(event.getBar().getStartNs()) + " to " + second(event.getBar().getEndNs()) + "  ";
      fields.keySet().removeAll(Set.of("start", "end", "trading_day"));
    }
    fields.keySet().removeAll(LEFT_OUT);
    return lead + pairs(fields);
  }

  private static String second(long timeNs) {
    return CLOCK.format(Times.toInstant(timeNs)).replace(".000", "");
  }

  private static String pairs(Map<?, ?> fields) {
    return fields.entrySet().stream()
        .filter(field -> !field.getValue().equals(false))
        .map(field -> field.getKey() + "=" + value(field.getValue()))
        .collect(Collectors.joining(" "));
  }

  private static String value(Object value) {
    if (value instanceof Map<?, ?> map) {
      return "(" + pairs(map) + ")";
    }
    if (value instanceof List<?> list) {
      return list.stream().map(Lines::value).collect(Collectors.joining(", ", "[", "]"));
    }
    String text = Table.cell(value);
    return text.contains(" ") ? '"' + text + '"' : text;
  }
}
