package dev.lonja.internal.engine;

import dev.lonja.internal.model.TradeCancel;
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

  /**
   * Notes that a cancellation may come again with only the venue's number, from a node that never
   * saw its trade, and says whether it has already gone out like that.
   */
  boolean noteUntimed(TradeCancel cancel) {
    String untimed = cancel.untimedId();
    if (untimed.equals(cancel.id())) {
      return false;
    }
    boolean wentOut = untimed.equals(cancelled.get(untimed));
    if (!wentOut) {
      cancelled.put(untimed, cancel.id());
    }
    return wentOut;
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
