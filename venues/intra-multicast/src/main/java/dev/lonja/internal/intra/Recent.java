package dev.lonja.internal.intra;

import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** A map that forgets its older half when it is full. */
final class Recent<V> {
  private final int keptAtLeast;
  private Long2ObjectHashMap<V> newer = new Long2ObjectHashMap<>();
  private Long2ObjectHashMap<V> older = new Long2ObjectHashMap<>();

  Recent(int keptAtLeast) {
    this.keptAtLeast = keptAtLeast;
  }

  @Nullable V get(long key) {
    V value = newer.get(key);
    return value != null ? value : older.get(key);
  }

  void put(long key, V value) {
    if (newer.size() >= keptAtLeast) {
      forgetOlder();
    }
    newer.put(key, value);
  }

  void forgetOlder() {
    older = newer;
    newer = new Long2ObjectHashMap<>();
  }

  void clear() {
    forgetOlder();
    forgetOlder();
  }
}
