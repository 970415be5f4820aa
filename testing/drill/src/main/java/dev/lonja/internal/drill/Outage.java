package dev.lonja.internal.drill;

import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Times the interruptions that a client sees. A book is out of service while it is not live, and
 * from the moment that its feed fails until it comes again.
 */
final class Outage {
  private final Map<String, String> sources = new HashMap<>();
  private final Set<String> shownLive = new HashSet<>();
  private final Set<String> unserved = new HashSet<>();
  private long detectedNs = Times.NONE;
  private long endedNs = Times.NONE;

  /** Forgets the times of what went before. */
  void reset() {
    detectedNs = Times.NONE;
    endedNs = Times.NONE;
  }

  void feedFailed(String feed, long serverNs) {
    detect(serverNs);
    sources.forEach(
        (id, source) -> {
          if (source.equals(feed)) {
            unserved.add(id);
          }
        });
  }

  /** A feed can be back before its books were told that it had gone. */
  void feedReturned(String feed, long clientNs) {
    shownLive.stream()
        .filter(id -> feed.equals(sources.get(id)))
        .forEach(id -> serve(id, clientNs));
  }

  void book(String id, String source, boolean live, long serverNs, long clientNs) {
    String before = sources.put(id, source);
    if (live) {
      if (before != null && !before.equals(source) && detectedNs == Times.NONE) {
        // A switch with no failure of a feed is found and mended in one step.
        unserved.add(id);
        detect(serverNs);
      }
      shownLive.add(id);
      serve(id, clientNs);
      return;
    }
    shownLive.remove(id);
    if (unserved.add(id)) {
      detect(serverNs);
    }
  }

  void ended(String id, long clientNs) {
    sources.remove(id);
    shownLive.remove(id);
    serve(id, clientNs);
  }

  List<String> books() {
    return List.copyOf(sources.keySet());
  }

  boolean isOver() {
    return unserved.isEmpty();
  }

  long booksFrom(String feed) {
    return sources.values().stream().filter(feed::equals).count();
  }

  long detectedNs() {
    return detectedNs;
  }

  long endedNs() {
    return endedNs;
  }

  private void detect(long serverNs) {
    if (detectedNs == Times.NONE) {
      detectedNs = serverNs;
    }
  }

  private void serve(String id, long clientNs) {
    if (unserved.remove(id) && unserved.isEmpty()) {
      endedNs = clientNs;
    }
  }
}
