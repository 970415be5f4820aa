package dev.lonja.internal.capture;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A map of bounded size, in which the entry unused for longest makes way for a new one. */
final class LruMap<K, V> {
  private final Map<K, V> entries = new LinkedHashMap<>(16, 0.75f, true);
  private final int capacity;
  private final Consumer<V> onEviction;

  LruMap(int capacity, Consumer<V> onEviction) {
    this.capacity = capacity;
    this.onEviction = onEviction;
  }

  @Nullable V get(K key) {
    return entries.get(key);
  }

  void put(K key, V value) {
    entries.put(key, value);
    if (entries.size() > capacity) {
      Map.Entry<K, V> eldest = entries.entrySet().iterator().next();
      entries.remove(eldest.getKey());
      onEviction.accept(eldest.getValue());
    }
  }

  void remove(K key) {
    entries.remove(key);
  }

  List<V> values() {
    return List.copyOf(entries.values());
  }
}
