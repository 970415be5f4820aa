package dev.lonja.internal.meffgate;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The day's facts by key, so that none is published twice. The oldest makes way. */
final class Seen<V> {
  private final Map<String, V> facts = new LinkedHashMap<>();
  private final int capacity;

  Seen(int capacity) {
    this.capacity = capacity;
  }

  /** Whether the key is new. */
  boolean add(String key, V value) {
    boolean added = !facts.containsKey(key);
    if (added) {
      put(key, value);
    }
    return added;
  }

  void put(String key, V value) {
    facts.put(key, value);
    if (facts.size() > capacity) {
      facts.remove(facts.keySet().iterator().next());
    }
  }

  @Nullable V get(String key) {
    return facts.get(key);
  }

  void clear() {
    facts.clear();
  }
}
