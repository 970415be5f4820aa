package dev.lonja.internal.journal;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Levels;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the live path hands to the writer at once. It becomes one block. */
final class Chunk {
  /** Roughly the memory that an entry or an input keeps alive, apart from a read's bytes. */
  static final int ENTRY_WEIGHT = 400;

  static final int INPUT_WEIGHT = 48;

  private static final int LEVEL_WEIGHT = Levels.STRIDE * Long.BYTES;

  final List<Entry> entries = new ArrayList<>();
  final List<Input> inputs = new ArrayList<>();

  /** Completes once the writer has dealt with it, well or not. */
  final CompletableFuture<Boolean> done = new CompletableFuture<>();

  long weight;
  long untilNs;
  long seq;

  /** How long the run had lasted when this chunk was sealed, by the monotonic clock. */
  long runningNs;

  /** See {@link Opening#restricted}. */
  boolean restricted;

  /**
   * Not null if something was lost before it: all the state as of its time. It has nothing else.
   */
  @Nullable List<Entry> stateAfterLoss;

  /** With that state: what each link had sent last. */
  List<Input.Sent> lastSent = List.of();

  /** Whether somebody waits until it is written. */
  boolean awaited;

  /** Whether the run ends with it. */
  boolean last;

  /** A book may be a thousand levels deep, and usually shares one side with the book before. */
  static int weightOf(Entry entry) {
    int depth =
        entry.event() instanceof Book book ? Math.max(book.bids().depth(), book.asks().depth()) : 0;
    return Math.max(ENTRY_WEIGHT, depth * LEVEL_WEIGHT);
  }
}
