package dev.lonja.internal.capture;

import dev.lonja.internal.feed.Batch;

/** Is told what a file holds, in the file's order, on the thread that reads it. */
public interface CaptureListener {
  /**
   * The events of one message or datagram. Each FIX session, and each venue's datagrams, is a feed
   * of its own, whose first event is a {@code FeedStatus} that says it is live.
   */
  void onBatch(Batch batch);

  void onProblem(Problem problem);
}
