package dev.lonja.internal.journal;

import dev.lonja.internal.engine.EngineTap;
import dev.lonja.internal.feed.FeedInput;
import java.util.Map;

/** One thing that a run consumed or sent. The feed is empty where it concerns none. */
public sealed interface Input {
  String feed();

  long timeNs();

  /**
   * What the feeds and the engine were made from. It is a run's first input.
   *
   * @param texts the configuration and the files that it names, by name, with no secret
   */
  record Setup(String feed, long timeNs, Map<String, String> texts) implements Input {}

  /** The run took another configuration, in the form of {@link Setup}. */
  record Reload(String feed, long timeNs, Map<String, String> texts) implements Input {}

  /** A feed took its calendar from the latest configuration. */
  record Rescheduled(String feed, long timeNs) implements Input {}

  /** A new connector was made, from this stored state. */
  record Life(String feed, long timeNs, Map<String, String> stored) implements Input {}

  /** A feed consumed bytes, a link's event, a timer or a command. */
  record Consumed(String feed, long timeNs, FeedInput input) implements Input {}

  /** A feed sent bytes. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared, and nobody changes the bytes.
  record Sent(String feed, long timeNs, int link, byte[] bytes) implements Input {}

  /** A connector threw. */
  record Crash(String feed, long timeNs, String fault) implements Input {}

  /** The engine was called. */
  record Call(String feed, long timeNs, EngineTap.Call call) implements Input {}
}
