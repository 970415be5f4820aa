package dev.lonja.internal.log;

import dev.lonja.internal.records.EventRecord;
import java.util.function.Consumer;

/**
 * The latest facts, which are kept for longer than the books among which they were published. The
 * log's thread appends, and any thread may read from {@link #first}.
 */
public final class FactRing {
  private static final int PAGE_SHIFT = 16;

  private final Ring ring;
  private final int limit;
  private final EventRecord oldest = new EventRecord();

  /** Where the last record that begins in each page of the ring begins. */
  private final long[] lastInPage;

  private Consumer<EventRecord> onForgotten = record -> {};
  private int count;
  private volatile long first;
  private volatile long forgottenSeq;
  private volatile long forgottenNs = Long.MIN_VALUE;

  FactRing(Ring ring, int limit) {
    this.ring = ring;
    this.limit = limit;
    lastInPage = new long[(ring.maxBytes() >> PAGE_SHIFT) + 2];
    ring.keepFrom(() -> first);
  }

  /** Has the listener told, on the log's thread, of each shared fact that is no longer kept. */
  public void onForgotten(Consumer<EventRecord> listener) {
    onForgotten = listener;
  }

  /** The most shared facts that are kept. Large facts may fill the ring sooner. */
  public int limit() {
    return limit;
  }

  int capacity() {
    return ring.capacity();
  }

  public int maxBytes() {
    return ring.maxBytes();
  }

  /** The position of the oldest record that is kept. */
  public long first() {
    return first;
  }

  public long end() {
    return ring.end();
  }

  /** The number of the last record that is no longer kept. */
  public long forgottenSeq() {
    return forgottenSeq;
  }

  /** The latest receive time of a record that is no longer kept. */
  public long forgottenNs() {
    return forgottenNs;
  }

  /** As {@link Ring#readHead}. It returns false for a record that is no longer kept. */
  public boolean readHead(long position, EventRecord into) {
    return position >= first && ring.readHead(position, into);
  }

  public boolean readRest(long position, EventRecord into) {
    return ring.readRest(position, into);
  }

  /** A position shortly before the first record with a higher number. For the log's thread only. */
  public long seek(long seq) {
    EventRecord record = new EventRecord();
    for (long page = ring.end() >> PAGE_SHIFT; page >= first >> PAGE_SHIFT; page--) {
      long position = lastInPage[(int) (page % lastInPage.length)];
      if (position >> PAGE_SHIFT == page
          && position < ring.end()
          && readHead(position, record)
          && record.seq() <= seq) {
        return position;
      }
    }
    return first;
  }

  /** Gives each shared fact in order. For the log's thread only. */
  public void forEach(Consumer<Entry> action) {
    EventRecord record = new EventRecord();
    long end = ring.end();
    for (long at = first; at < end; at = Math.max(first, at + record.length())) {
      if (ring.read(at, record) && isCounted(record)) {
        action.accept(Entry.of(record));
      }
    }
  }

  void append(EventRecord record) {
    count += isCounted(record) ? 1 : 0;
    long end = ring.end();
    while (first < end && (count > limit || end + record.length() - first > ring.maxBytes())) {
      forgetOldest();
    }
    lastInPage[(int) ((end >> PAGE_SHIFT) % lastInPage.length)] = end;
    ring.append(record.bytes(), record.length());
  }

  private void forgetOldest() {
    long position = first;
    ring.read(position, oldest);
    forgottenSeq = oldest.seq();
    forgottenNs = Math.max(forgottenNs, oldest.receivedNs());
    first = position + oldest.length();
    if (isCounted(oldest)) {
      count--;
      onForgotten.accept(oldest);
    }
  }

  /** Whether a record of this ring is a fact that everybody may get. */
  public static boolean isCounted(EventRecord record) {
    return record.isShared() && record.type().isFact();
  }
}
