package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What one subscriber has yet to be sent, in rising order of the numbers that it will be sent. */
final class Backlog {
  private static final int FIRST_CAPACITY = 16;
  private static final int KEPT_CAPACITY = 1024;

  private @Nullable Entry[] entries = new Entry[FIRST_CAPACITY];
  private long[] seqs = new long[FIRST_CAPACITY];
  private int head;
  private int size;

  int size() {
    return size;
  }

  boolean isEmpty() {
    return size == 0;
  }

  void add(Entry entry, long seq) {
    if (size == entries.length) {
      resize(size * 2);
    }
    int slot = slot(size++);
    entries[slot] = entry;
    seqs[slot] = seq;
  }

  long firstSeq() {
    return seqs[head];
  }

  Entry removeFirst() {
    Entry first = at(0);
    entries[head] = null;
    head = slot(1);
    if (--size == 0 && entries.length > KEPT_CAPACITY) {
      resize(KEPT_CAPACITY);
    }
    return first;
  }

  /**
   * Drops outdated state, and the oldest facts beyond a limit, with a gap in their place.
   *
   * @return whether any state was dropped
   */
  boolean compact(int depth, int maxFacts) {
    int excess = -maxFacts;
    for (int i = 0; i < size; i++) {
      excess += at(i).isFact() ? 1 : 0;
    }
    // The gap takes a place too, and swallows the one that an earlier compaction left.
    int toDrop = excess > 0 ? excess + 1 : 0;
    long missed = 0;
    long fromNs = Long.MAX_VALUE;
    boolean conflated = false;
    for (int left = size; left > 0; left--) {
      long seq = firstSeq();
      Entry entry = removeFirst();
      if (entry.isFact() && toDrop > 0) {
        Gap earlier =
            entry.event() instanceof Gap gap && gap.reason().code() == Reason.Code.SLOW_READER
                ? gap
                : null;
        missed += earlier != null ? earlier.missedEvents() : 1;
        fromNs =
            Math.min(fromNs, entry.event() instanceof Gap any ? any.fromNs() : entry.receivedNs());
        if (--toDrop == 0) {
          add(gap(missed, fromNs, entry.receivedNs(), seq), seq);
        }
      } else if (entry.isOutdatedAt(depth)) {
        conflated = true;
      } else {
        add(entry, seq);
      }
    }
    return conflated;
  }

  private static Entry gap(long missed, long fromNs, long toNs, long seq) {
    Reason reason =
        new Reason(
            Reason.Code.SLOW_READER, "this stream was read too slowly, and facts were dropped");
    return new Entry(new Gap("", null, reason, fromNs, toNs, Sizes.NONE, missed), "", seq, toNs, 0);
  }

  private Entry at(int index) {
    return Objects.requireNonNull(entries[slot(index)]);
  }

  private int slot(int index) {
    return (head + index) & (entries.length - 1);
  }

  private void resize(int capacity) {
    @Nullable Entry[] nextEntries = new Entry[capacity];
    long[] nextSeqs = new long[capacity];
    for (int i = 0; i < size; i++) {
      nextEntries[i] = at(i);
      nextSeqs[i] = seqs[slot(i)];
    }
    entries = nextEntries;
    seqs = nextSeqs;
    head = 0;
  }
}
