package dev.lonja.internal.ingest;

import dev.lonja.internal.feed.FeedInput;
import java.util.Map;

/** Is told, on the loop and in order, of all that a feed consumes and sends. It must not block. */
public interface FeedTap {
  /** A new connector is about to be made, from this stored state. */
  default void onLife(String feed, Map<String, String> stored, long nowNs) {}

  /** The feed is about to consume an input other than a read. */
  default void onInput(String feed, FeedInput input, long nowNs) {}

  /** The feed is about to consume a read. The array is used again after the call. */
  default void onReceived(String feed, int link, byte[] bytes, int length, long nowNs) {}

  /** The feed has sent bytes, which may hold a password. */
  default void onSent(String feed, int link, byte[] bytes, long nowNs) {}

  /** The connector has thrown, and {@code Batch.ofCrash} is delivered with this text. */
  default void onCrash(String feed, String fault, long nowNs) {}
}
