package dev.lonja.internal.feed;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a feed keeps across restarts. At most one save is under way, and the next takes the rest.
 */
final class StoredState {
  private final FeedHost host;
  private final Map<String, String> entries = new TreeMap<>();
  private boolean saving;
  private boolean dirty;

  StoredState(FeedHost host) {
    this.host = host;
  }

  void load(Map<String, String> stored) {
    entries.putAll(stored);
  }

  Map<String, String> entries() {
    return Collections.unmodifiableMap(entries);
  }

  void store(Map<String, String> changes) {
    changes.forEach(
        (key, value) -> entries.compute(key, (k, old) -> value.isEmpty() ? null : value));
    dirty = true;
    saveIfIdle();
  }

  void onSaved() {
    saving = false;
    saveIfIdle();
  }

  boolean isOnDisk() {
    return !saving && !dirty;
  }

  private void saveIfIdle() {
    if (dirty && !saving) {
      dirty = false;
      saving = true;
      host.save(new TreeMap<>(entries));
    }
  }
}
