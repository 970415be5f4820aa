package dev.lonja.internal.fanout;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one subscriber is sent at once. It is valid only during {@link Outlet#send}. */
public final class Frame {
  static final int MAX_EVENTS = 512;

  private final Entry[] entries = new Entry[MAX_EVENTS];
  private final long[] seqs = new long[MAX_EVENTS];

  int size;
  int depth;
  long epoch;
  long cursorSeq;
  long cursorNs;
  Map<String, Cursor.Outage> outages = Map.of();
  long hubLatestNs;
  long sendNs;
  boolean conflated;
  @Nullable List<Unmatched> synced;
  @Nullable String subscriptionId;

  Frame() {}

  /** How many events it holds; none in a heartbeat. */
  public int size() {
    return size;
  }

  public Entry entry(int index) {
    return entries[index];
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

  /** Not null if the current state has now all been sent: what matched nothing. */
  public @Nullable List<Unmatched> synced() {
    return synced;
  }

  /** Not null in a stream's first frame. */
  public @Nullable String subscriptionId() {
    return subscriptionId;
  }

  void add(Entry entry, long seq) {
    entries[size] = entry;
    seqs[size++] = seq;
  }
}
