package dev.lonja.internal.capture;

/** Is told what a file holds, in the file's order, on the thread that reads it. */
public interface CaptureListener {
  /**
   * The events of one message or datagram. Each FIX session, and each venue's datagrams, is a feed
   * of its own, whose first event is a {@code FeedStatus} that says it is live.
   */
  void onBatch(CapturedBatch batch);

  void onProblem(Problem problem);
}
