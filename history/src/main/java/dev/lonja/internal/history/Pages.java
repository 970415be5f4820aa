package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The outlet of a stream on a {@link Playback}'s hub. It gathers events into pages, and ends a page
 * only where a cursor covers every fact in the page. A client may therefore resume after any
 * response. One thread at a time owns it, but any thread may call {@link #recycle}.
 */
final class Pages implements Outlet {
  /** The first pages are small, so that they come soon. Larger pages then cost less to send. */
  private static final int FIRST_BYTES = 16 << 10;

  private static final int FULL_BYTES = 120 << 10;

  /**
   * All the facts that follow from one event or one instant share a page, up to this size. No
   * cursor lies between them, but a response must stay under the 4 MB that clients accept.
   */
  private static final int MAX_BYTES = 3 << 20;

  private static final int MAX_SPARE_PAGES = 12;

  /** Under a long interval, the stream is sent to early rather than keep more marks than this. */
  private static final int MAX_MARKS = 16_384;

  /** Once the stream has been sent everything up to a number of the hub, the cursor holds. */
  private record Mark(long hubSeq, Cursor cursor) {}

  private final Supplier<Page> maker;
  private final Predicate<EventRecord> wanted;
  private final boolean tellsSynced;
  private final boolean underInterval;
  private final ArrayDeque<Mark> marks = new ArrayDeque<>();
  private final Queue<Page> spare = new ArrayBlockingQueue<>(MAX_SPARE_PAGES);
  private List<Page> ready = new ArrayList<>();
  private Page open;
  private @Nullable Mark reached;
  private int fullBytes = FIRST_BYTES;
  private long sentSeq;
  private long lastFactSeq;
  private long markedFacts;
  private boolean sentSinceMark;

  /** Under an interval, each frame is a response of its own, as it is on the live hub. */
  Pages(
      Supplier<Page> maker,
      Predicate<EventRecord> wanted,
      boolean tellsSynced,
      boolean underInterval) {
    this.maker = maker;
    this.wanted = wanted;
    this.tellsSynced = tellsSynced;
    this.underInterval = underInterval;
    open = maker.get();
  }

  /** How many pages are ready to be taken. */
  int count() {
    return ready.size();
  }

  List<Page> take() {
    endPageIfCovered(1);
    List<Page> taken = ready;
    ready = new ArrayList<>();
    return taken;
  }

  /** A page with no events. Any thread may call it. */
  Page blank(Page.Kind kind) {
    Page page = Objects.requireNonNullElseGet(spare.poll(), maker);
    page.kind = kind;
    return page;
  }

  /** Takes back a page that has been sent. */
  void recycle(Page page) {
    if (page.length() < 2 * FULL_BYTES) {
      page.removeEvents();
      page.conflated = false;
      page.synced = null;
      page.cursor = null;
      spare.offer(page);
    }
  }

  /** Adds a book that has gone past the hub, while nothing waits there. */
  void addBook(EventRecord book, long seq) {
    open.add(book, Subscription.FULL_DEPTH, seq);
  }

  /**
   * Whether the page is full, a frame has come, or a fact has been published since the last mark.
   */
  boolean needsMark(Hub hub) {
    return open.length() >= fullBytes || sentSinceMark || hub.log().facts().end() != markedFacts;
  }

  /** Notes that the cursor covers all that the hub has published. */
  void mark(Hub hub, Subscriber subscriber, Cursor cursor) {
    sentSinceMark = false;
    markedFacts = hub.log().facts().end();
    marks.add(new Mark(hub.seq(), cursor));
    sentSeq = subscriber.backlog() == 0 ? hub.seq() : sentSeq;
    endPageIfCovered(underInterval ? 1 : fullBytes);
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
    endPageIfCovered(underInterval ? 1 : fullBytes);
    for (int i = 0; i < frame.size(); i++) {
      EventRecord record = frame.record(i);
      if (wanted.test(record)) {
        open.add(record, frame.depth(), frame.seq(i));
        lastFactSeq = record.type().isFact() ? frame.seq(i) : lastFactSeq;
      }
    }
    open.conflated |= frame.conflated();
    open.synced = tellsSynced && frame.synced() != null ? frame.synced() : open.synced;
    sentSeq = Math.max(sentSeq, frame.cursor().seq());
    sentSinceMark = true;
  }

  @Override
  public void fail(Refusal why) {
    throw why;
  }

  private void endPageIfCovered(int leastBytes) {
    while (!marks.isEmpty() && marks.element().hubSeq <= sentSeq) {
      reached = marks.remove();
    }
    boolean covered = lastFactSeq <= (reached == null ? 0 : reached.hubSeq);
    if ((covered && (open.length() >= leastBytes || open.synced != null))
        || open.length() > MAX_BYTES) {
      open.cursor = reached == null ? null : reached.cursor;
      ready.add(open);
      fullBytes = Math.min(FULL_BYTES, fullBytes + FIRST_BYTES / 4);
      open = blank(Page.Kind.EVENTS);
    }
  }
}
