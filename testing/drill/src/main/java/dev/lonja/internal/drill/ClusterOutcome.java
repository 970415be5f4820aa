package dev.lonja.internal.drill;

import dev.lonja.internal.json.Json;
import java.util.List;
import java.util.Map;

/**
 * What came of a fault in a cluster, for its three clients together.
 *
 * @param outcome its first time is from the fault until the client that lost its node has MexDer
 *     live from another; its second, from the fault until every client has every book live
 * @param secondLogons logons tried, or sessions held, while the same user was logged on already
 */
public record ClusterOutcome(Outcome outcome, long secondLogons) {
  private static final String ROW = "%-16s %9s %10s %11s %11s %8s %13s %9s %13s";

  public boolean passed() {
    return outcome.passed() && secondLogons == 0;
  }

  /** Several rounds of one fault as one. */
  public static ClusterOutcome of(List<ClusterOutcome> rounds) {
    return new ClusterOutcome(
        Outcome.of(rounds.stream().map(ClusterOutcome::outcome).toList()),
        rounds.stream().mapToLong(ClusterOutcome::secondLogons).sum());
  }

  public static String heading() {
    return ROW.formatted(
        "FAULT",
        "MOVED ms",
        "CORRECT ms",
        "WRONG BOOKS",
        "LOST TRADES",
        "REPEATED",
        "SECOND LOGONS",
        "ANNOUNCED",
        "WRONG VOLUMES");
  }

  public String row() {
    Score score = outcome.score();
    return ROW.formatted(
        outcome.fault(),
        Report.cell(outcome.detectNs()),
        outcome.recovered() ? Report.cell(outcome.recoverNs()) : "never",
        score.wrongBooks(),
        score.lost(),
        score.repeated(),
        secondLogons,
        score.announced(),
        score.wrongVolumes());
  }

  public String json() {
    Map<String, Object> fields = Report.fields(outcome, "moved_ms");
    fields.put("second_logons", secondLogons);
    return Json.line(fields);
  }
}
