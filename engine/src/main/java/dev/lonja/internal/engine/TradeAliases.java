package dev.lonja.internal.engine;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The ids under which one market's trades were published, by the id that each source has for them;
 * and which have been cancelled. The oldest are forgotten first.
 */
final class TradeAliases {
  private static final int LIMIT = 100_000;

  private final Map<String, String> publishedAs = new Recent();
  private final Map<String, String> cancelled = new Recent();

  void link(String sourceId, String publishedId) {
    publishedAs.put(sourceId, publishedId);
  }

  /** Null for a trade that is not known to have been published. */
  @Nullable String publishedId(String sourceId) {
    return publishedAs.get(sourceId);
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
