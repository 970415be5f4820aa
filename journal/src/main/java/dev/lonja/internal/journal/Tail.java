package dev.lonja.internal.journal;

import dev.lonja.internal.log.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The entries published since a moment, for a reader on its way from the journal to the present.
 */
public final class Tail {
  private static final int MAX_ENTRIES = 32_768;

  /** Completes when what came before it has been written, or could not be. */
  public final CompletableFuture<Boolean> written;

  /** The number of the last entry before it. */
  public final long afterSeq;

  private List<Entry> entries = new ArrayList<>();
  private boolean ended;

  Tail(CompletableFuture<Boolean> written, long afterSeq) {
    this.written = written;
    this.afterSeq = afterSeq;
  }

  /** What has come since the last call; null if that was too much to keep. For the loop only. */
  public @Nullable List<Entry> take() {
    List<Entry> taken = entries;
    entries = new ArrayList<>();
    return ended ? null : taken;
  }

  /** For the loop only. */
  public void end() {
    ended = true;
    entries = new ArrayList<>();
  }

  /** Says whether it wants more. */
  boolean add(Entry entry) {
    if (entries.size() == MAX_ENTRIES) {
      end();
    }
    return !ended && entries.add(entry);
  }
}
