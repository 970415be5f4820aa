package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Unmatched;
import dev.lonja.internal.records.EventRecord;
import java.util.Arrays;
import java.util.List;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/** One response of a stream from the past. It is valid only during {@link PastOutlet#send}. */
public final class Page {
  /** What kind of response a page is. */
  public enum Kind {
    EVENTS,
    /** The stream has reached the present. */
    CAUGHT_UP,
    /** The stream has reached the end of its range or replay. */
    FINISHED
  }

  private final Kind kind;

  /** The records, end to end. */
  private byte[] bytes = {};

  private int length;
  private final LongArrayList seqs = new LongArrayList();
  private final IntArrayList ends = new IntArrayList();

  int depth;
  boolean conflated;
  @Nullable List<Unmatched> synced;

  /** Null to keep that of the page before. */
  @Nullable Cursor cursor;

  Page(Kind kind) {
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

  /** How many events it holds; none in a heartbeat. */
  public int size() {
    return seqs.size();
  }

  /** Copies one of its records. */
  public EventRecord read(int index, EventRecord into) {
    int start = index == 0 ? 0 : ends.getInt(index - 1);
    int recordLength = ends.getInt(index) - start;
    System.arraycopy(bytes, start, into.reserve(recordLength), 0, recordLength);
    return into;
  }

  /** The number to send with a record. */
  public long seq(int index) {
    return seqs.getLong(index);
  }

  public int depth() {
    return depth;
  }

  public boolean conflated() {
    return conflated;
  }

  /** Not null if the stream's state has now all been sent: what matched nothing. */
  public @Nullable List<Unmatched> synced() {
    return synced;
  }

  /** Null if the stream's last cursor still holds. */
  public @Nullable Cursor cursor() {
    return cursor;
  }

  boolean isEmpty() {
    return length == 0 && synced == null;
  }

  int length() {
    return length;
  }

  int capacity() {
    return bytes.length;
  }

  void add(EventRecord record, long seq) {
    int end = length + record.length();
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, end + end / 2);
    }
    System.arraycopy(record.bytes(), 0, bytes, length, record.length());
    length = end;
    seqs.addLong(seq);
    ends.addInt(end);
  }

  void clear() {
    length = 0;
    seqs.clear();
    ends.clear();
    conflated = false;
    synced = null;
  }
}
