package dev.lonja.internal.runtime;

import dev.lonja.internal.connector.RuleCounts;
import java.util.List;

/**
 * How often one rule has fired for one feed.
 *
 * @param node the other node of the cluster that counted it; empty if this process did
 */
public record RuleCount(String name, String meaning, long count, String node) {
  /** This process's counts, in order of name. Some may be 0. */
  public static List<RuleCount> of(RuleCounts... all) {
    return RuleCounts.sum(all).entrySet().stream()
        .map(e -> new RuleCount(e.getKey().name(), e.getKey().meaning(), e.getValue(), ""))
        .toList();
  }
}
