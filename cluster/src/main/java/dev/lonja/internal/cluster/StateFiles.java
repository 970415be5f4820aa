package dev.lonja.internal.cluster;

import dev.lonja.internal.ingest.StateStore;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;

/** Saves the feeds' states, and logs when a file begins and ceases to fail. Safe on any thread. */
final class StateFiles {
  private final Map<String, StateStore> files;
  private final Logger log;
  private final Set<String> failing = ConcurrentHashMap.newKeySet();

  StateFiles(Map<String, StateStore> files, Logger log) {
    this.files = files;
    this.log = log;
  }

  /** Says whether it was saved. It may block. */
  boolean save(String feed, Map<String, String> state) {
    try {
      Objects.requireNonNull(files.get(feed)).save(state);
    } catch (IOException e) {
      if (failing.add(feed)) {
        log.warn("{}: its state cannot be saved on this node: {}", feed, e.toString());
      }
      return false;
    }
    if (failing.remove(feed)) {
      log.info("{}: its state is saved on this node again", feed);
    }
    return true;
  }
}
