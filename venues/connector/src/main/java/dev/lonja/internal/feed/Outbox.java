package dev.lonja.internal.feed;

/**
 * Delivers a very large batch, such as a snapshot of every book, in slices: one with each input of
 * the feed. Subscribers and sockets have their turn between the slices. Later items wait behind the
 * large batch, so a feed is never live before its last slice.
 */
final class Outbox {
  private static final int SLICE_ITEMS = 512;
  private static final int LARGE_ITEMS = 2 * SLICE_ITEMS;
  private static final int MAX_WAITING_ITEMS = 500_000;

  private final String feed;
  private final FeedHost host;
  private Batch waiting;

  /** The first item of {@link #waiting} that has not been delivered. */
  private int next;

  Outbox(String feed, FeedHost host) {
    this.feed = feed;
    this.host = host;
    waiting = new Batch(feed);
  }

  boolean hasWaiting() {
    return next < waiting.size();
  }

  /** Takes one input's batch, and returns the batch that the next input may fill. */
  Batch deliver(Batch batch, boolean everything) {
    if (hasWaiting() || batch.size() > LARGE_ITEMS) {
      return deliverSlice(batch, everything);
    }
    if (batch.size() > 0) {
      host.deliver(batch);
    }
    return batch;
  }

  private Batch deliverSlice(Batch batch, boolean everything) {
    Batch slice = batch;
    int end = next + SLICE_ITEMS;
    if (hasWaiting()) {
      // The slice grows by what has just come, or a busy feed would never catch up.
      end += Math.min(batch.size(), LARGE_ITEMS);
      for (int i = 0; i < batch.size(); i++) {
        waiting.add(batch.get(i));
      }
    } else {
      slice = waiting;
      waiting = batch;
    }
    slice.begin(batch.receivedNs());
    boolean unsliced = everything || waiting.size() > MAX_WAITING_ITEMS;
    while (hasWaiting() && (unsliced || next < end)) {
      slice.add(waiting.get(next++));
    }
    if (!hasWaiting()) {
      waiting = new Batch(feed);
      next = 0;
    }
    host.deliver(slice);
    return slice;
  }
}
