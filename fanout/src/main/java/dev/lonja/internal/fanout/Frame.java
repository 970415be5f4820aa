package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.records.RecordWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one subscriber is sent at once. It is valid only during {@link Outlet#send}. */
public final class Frame {
  static final int MAX_EVENTS = 512;

  /** A frame is cut at this many bytes of records, which are about half as many on the wire. */
  static final int MAX_BYTES = 96 << 10;

  /** The same for a caller that is short of memory, because a frame may be left unread. */
  static final int SMALL_BYTES = 8 << 10;

  /** About what a book's record holds beside its levels. */
  private static final int BOOK_OVERHEAD_BYTES = 160;

  private final List<EventRecord> records = new ArrayList<>();
  private final long[] seqs = new long[MAX_EVENTS];
  private final RecordWriter writer = new RecordWriter();
  private int size;
  private long bytes;
  int maxBytes = MAX_BYTES;

  long epoch;
  long cursorSeq;
  long cursorNs;
  Map<String, Cursor.Outage> outages = Map.of();
  long sendNs;
  boolean conflated;
  boolean whole;
  @Nullable List<Unmatched> synced;
  @Nullable String subscriptionId;
  int depth;

  Frame() {}

  /** How many events it holds; none in a heartbeat. */
  public int size() {
    return size;
  }

  public EventRecord record(int index) {
    return records.get(index);
  }

  /** Makes an object of a record. */
  public Entry entry(int index) {
    return Entry.of(records.get(index));
  }

  /** The number to send. State sent to a newcomer gets a new one, so that numbers always rise. */
  public long seq(int index) {
    return seqs[index];
  }

  public int depth() {
    return depth;
  }

  public Cursor cursor() {
    return new Cursor(epoch, cursorSeq, cursorNs, outages);
  }

  public long sendNs() {
    return sendNs;
  }

  public boolean conflated() {
    return conflated;
  }

  /** Whether nothing more waits for the stream. */
  public boolean isWhole() {
    return whole;
  }

  /** Not null if the current state has now all been sent: what matched nothing. */
  public @Nullable List<Unmatched> synced() {
    return synced;
  }

  /** Not null in a stream's first frame. */
  public @Nullable String subscriptionId() {
    return subscriptionId;
  }

  void clear() {
    size = 0;
    bytes = 0;
  }

  boolean isFull() {
    return size == MAX_EVENTS || bytes >= maxBytes;
  }

  /** The record after the last, into which the caller may read. */
  EventRecord next() {
    if (size == records.size()) {
      records.add(new EventRecord());
    }
    return records.get(size);
  }

  /** The record after the last, made from an event that is not in the log. */
  EventRecord next(Entry entry) {
    EventRecord record = writer.write(entry.event(), entry.source(), entry.receivedNs());
    writer.envelope().seq(entry.seq()).sizeScale((short) entry.sizeScale());
    return next().set(record);
  }

  /** Takes the {@link #next} record in. */
  void add(long seq, int levels) {
    EventRecord record = records.get(size);
    seqs[size++] = seq;
    bytes +=
        record.type() == EventType.BOOK
            ? Math.min(record.length(), BOOK_OVERHEAD_BYTES + 2L * levels * BookSide.LEVEL_BYTES)
            : record.length();
  }
}
