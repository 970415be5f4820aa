package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.Counters;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What a feed's actor is given, and keeps across its restarts.
 *
 * @param earlier taken by its first connector, as only that one follows on from an earlier run
 */
public record FeedWiring(
    FeedConfig config,
    Platform loop,
    NameLookup names,
    StateStore state,
    Counters counters,
    Consumer consumer,
    FeedTap tap,
    AtomicReference<@Nullable EarlierRun> earlier) {

  /** Where batches go. */
  public interface Consumer {
    /** Takes a batch on the core thread. The batch is valid only during the call. */
    void deliver(Batch batch);

    /** Whether this process still has the right to the feed's login. Asked before each send. */
    default boolean maySend() {
      return true;
    }
  }
}
