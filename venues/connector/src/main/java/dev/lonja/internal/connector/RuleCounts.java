package dev.lonja.internal.connector;

import java.util.Comparator;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** How often each rule has fired for one feed. One thread counts; any thread may read. */
public final class RuleCounts {
  private final Map<Rule, Counter> counts = new ConcurrentHashMap<>();

  public void count(Rule rule) {
    counts.computeIfAbsent(rule, unused -> new Counter()).increment();
  }

  /** Lists a rule before it has fired, so that an alert on its metric sees the first time. */
  public void declare(Rule rule) {
    counts.putIfAbsent(rule, new Counter());
  }

  /** How often the rule of this name has fired. */
  public long get(String name) {
    long total = 0;
    for (Map.Entry<Rule, Counter> entry : counts.entrySet()) {
      total += entry.getKey().name().equals(name) ? entry.getValue().get() : 0;
    }
    return total;
  }

  /** The rules that have fired, in order of name. */
  public SortedMap<Rule, Long> values() {
    SortedMap<Rule, Long> values = sum(this);
    values.values().removeIf(count -> count == 0);
    return values;
  }

  /** The counts of several owners together, with the rules that were only declared. */
  public static SortedMap<Rule, Long> sum(RuleCounts... all) {
    SortedMap<Rule, Long> values = new TreeMap<>(Comparator.comparing(Rule::name));
    for (RuleCounts owner : all) {
      owner.counts.forEach((rule, counter) -> values.merge(rule, counter.get(), Long::sum));
    }
    return values;
  }
}
