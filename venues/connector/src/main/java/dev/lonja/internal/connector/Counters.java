package dev.lonja.internal.connector;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** The counters of one feed, by name. They outlive its connector. */
public final class Counters {
  private final Map<String, Counter> counters = new ConcurrentHashMap<>();
  private final RuleCounts rules = new RuleCounts();

  public RuleCounts rules() {
    return rules;
  }

  public Counter named(String name) {
    return counters.computeIfAbsent(name, unused -> new Counter());
  }

  public SortedMap<String, Long> values() {
    SortedMap<String, Long> values = new TreeMap<>();
    counters.forEach((name, counter) -> values.put(name, counter.get()));
    return values;
  }
}
