package dev.lonja.internal.drill;

import dev.lonja.internal.json.Json;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.LinkedHashMap;
import java.util.Map;

/** The drill's table and its JSON, a line at a time, so that each is shown as it is known. */
public final class Report {
  private static final String ROW = "%-30s %9s %10s %11s %11s %8s %9s %13s %13s";

  private Report() {}

  public static String heading() {
    return ROW.formatted(
        "FAULT",
        "DETECT ms",
        "CORRECT ms",
        "WRONG BOOKS",
        "LOST TRADES",
        "REPEATED",
        "ANNOUNCED",
        "WRONG VOLUMES",
        "NEEDLESS GAPS");
  }

  public static String row(Outcome outcome) {
    Score score = outcome.score();
    return ROW.formatted(
        outcome.fault(),
        cell(outcome.detectNs()),
        outcome.recovered() ? cell(outcome.recoverNs()) : "never",
        score.wrongBooks(),
        score.lost(),
        score.repeated(),
        score.announced(),
        score.wrongVolumes(),
        score.needlessGaps());
  }

  public static String json(Outcome outcome) {
    return Json.line(fields(outcome, "detect_ms"));
  }

  static Map<String, Object> fields(Outcome outcome, String firstTime) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("fault", outcome.fault());
    if (outcome.detectNs() != Outcome.NO_TIME) {
      fields.put(firstTime, millis(outcome.detectNs()));
    }
    if (outcome.recovered() && outcome.recoverNs() != Outcome.NO_TIME) {
      fields.put("correct_ms", millis(outcome.recoverNs()));
    }
    fields.put("recovered", outcome.recovered());
    fields.put("wrong_books", outcome.score().wrongBooks());
    fields.put("lost_trades", outcome.score().lost());
    fields.put("repeated_trades", outcome.score().repeated());
    fields.put("announced_trades", outcome.score().announced());
    fields.put("wrong_volumes", outcome.score().wrongVolumes());
    fields.put("needless_gaps", outcome.score().needlessGaps());
    return fields;
  }

  static String cell(long ns) {
    return ns == Outcome.NO_TIME ? "-" : millis(ns).toPlainString();
  }

  private static BigDecimal millis(long ns) {
    return BigDecimal.valueOf(ns, 6).setScale(1, RoundingMode.HALF_UP);
  }
}
