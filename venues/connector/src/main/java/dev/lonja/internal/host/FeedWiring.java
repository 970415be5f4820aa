package dev.lonja.internal.host;

import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;

/** What a feed's actor is given, and keeps across its restarts. */
public record FeedWiring(
    FeedConfig config,
    Loop loop,
    NameLookup names,
    StateStore state,
    Counters counters,
    Consumer consumer) {

  /** Where batches go. */
  public interface Consumer {
    /** Takes a batch, and runs {@code consumed} on the loop once it has dealt with it. */
    void deliver(Batch batch, Runnable consumed);
  }
}
