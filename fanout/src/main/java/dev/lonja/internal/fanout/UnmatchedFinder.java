package dev.lonja.internal.fanout;

import java.util.List;
import java.util.concurrent.CompletionStage;

/** Works out what a stream asks for and does not get. That may take a pass over all instruments. */
public interface UnmatchedFinder {
  /** The hub's thread calls it. The stream is not {@code synced} until the result has come. */
  CompletionStage<List<Unmatched>> find(Subscriber stream, Selection selection);
}
