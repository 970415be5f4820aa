package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The outlet of a stream on a {@link Playback}'s hub. It copies frames into pages, and ends a page
 * only where a cursor covers every fact in the page. A client may therefore resume after any
 * response. One thread at a time owns it, but any thread may call {@link #recycle}.
 */
final class Pages implements Outlet {
  /**
   * All the facts that follow from one event or one instant share a page, up to this size. No
   * cursor lies between them, and a response must stay under the 4 MB that clients accept.
   */
  private static final int MAX_PAGE_BYTES = 4 << 20;

  private static final int MAX_SPARE_PAGES = 32;
  private static final int MAX_SPARE_BYTES = 256 << 10;

  /** Under a long interval, the stream is sent to early rather than keep more marks than this. */
  private static final int MAX_MARKS = 16_384;

  /** Once the stream has been sent everything up to a number of the hub, the cursor holds. */
  private record Mark(long hubSeq, Cursor cursor) {}

  private final Predicate<EventRecord> wanted;
  private final boolean tellsSynced;
  private final ArrayDeque<Mark> marks = new ArrayDeque<>();
  private final Queue<Page> spare = new ArrayBlockingQueue<>(MAX_SPARE_PAGES);
  private final AtomicLong bytes = new AtomicLong();
  private List<Page> ready = new ArrayList<>();
  private Page open = new Page(Page.Kind.EVENTS);
  private @Nullable Mark reached;
  private long sentSeq;
  private long lastFactSeq;
  private long markedFacts;
  private boolean sentSinceMark;

  Pages(Predicate<EventRecord> wanted, boolean tellsSynced) {
    this.wanted = wanted;
    this.tellsSynced = tellsSynced;
  }

  /** How many pages are ready to be taken. */
  int count() {
    return ready.size();
  }

  List<Page> take() {
    List<Page> taken = ready;
    ready = new ArrayList<>();
    return taken;
  }

  /** Takes back a page that has been sent. */
  void recycle(Page page) {
    page.clear();
    if (page.capacity() > 0 && (page.capacity() > MAX_SPARE_BYTES || !spare.offer(page))) {
      bytes.addAndGet(-page.capacity());
    }
  }

  /** The memory of all the pages that are in use or spare. */
  long bytes() {
    return bytes.get();
  }

  /** Whether a frame has come or a fact has been published since the last mark. */
  boolean needsMark(Hub hub) {
    return sentSinceMark || hub.log().facts().end() != markedFacts;
  }

  /** Notes that the cursor covers all that the hub has published. */
  void mark(Hub hub, Subscriber subscriber, Cursor cursor) {
    sentSinceMark = false;
    markedFacts = hub.log().facts().end();
    marks.add(new Mark(hub.seq(), cursor));
    sentSeq = subscriber.backlog() == 0 ? hub.seq() : sentSeq;
    endPageIfCovered();
    if (marks.size() > MAX_MARKS) {
      hub.hurry(subscriber);
    }
  }

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public void send(Frame frame) {
    endPageIfCovered();
    int capacity = open.capacity();
    for (int i = 0; i < frame.size(); i++) {
      EventRecord record = frame.record(i);
      if (wanted.test(record)) {
        open.add(record, frame.seq(i));
        lastFactSeq = record.type().isFact() ? frame.seq(i) : lastFactSeq;
      }
    }
    bytes.addAndGet(open.capacity() - capacity);
    open.depth = frame.depth();
    open.conflated |= frame.conflated();
    open.synced = tellsSynced && frame.synced() != null ? frame.synced() : open.synced;
    sentSeq = frame.cursor().seq();
    sentSinceMark = true;
  }

  @Override
  public void fail(Refusal why) {
    throw why;
  }

  private void endPageIfCovered() {
    while (!marks.isEmpty() && marks.element().hubSeq <= sentSeq) {
      reached = marks.remove();
    }
    boolean covered = lastFactSeq <= (reached == null ? 0 : reached.hubSeq);
    if (!open.isEmpty() && (covered || open.length() > MAX_PAGE_BYTES)) {
      open.cursor = reached == null ? null : reached.cursor;
      ready.add(open);
      Page next = spare.poll();
      open = next != null ? next : new Page(Page.Kind.EVENTS);
    }
  }
}
