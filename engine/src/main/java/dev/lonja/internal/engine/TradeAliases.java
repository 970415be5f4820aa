package dev.lonja.internal.engine;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The ids under which one market's trades were published, where another source knows them by ids of
 * its own; and which have been cancelled. The oldest are forgotten first.
 */
final class TradeAliases {
  private static final int LIMIT = 100_000;

  private final Map<String, String> publishedAs = new Recent();
  private final Map<String, String> cancelled = new Recent();

  void link(String sourceId, String publishedId) {
    if (!sourceId.equals(publishedId)) {
      publishedAs.put(sourceId, publishedId);
    }
  }

  String publishedId(String sourceId) {
    return publishedAs.getOrDefault(sourceId, sourceId);
  }

  /** Notes a cancellation, and says whether it is the first of that trade. */
  boolean cancel(String publishedId) {
    return cancelled.put(publishedId, publishedId) == null;
  }

  void clear() {
    publishedAs.clear();
    cancelled.clear();
  }

  private static final class Recent extends LinkedHashMap<String, String> {
    @Override
    protected boolean removeEldestEntry(Map.Entry<String, String> eldest) {
      return size() > LIMIT;
    }
  }
}
