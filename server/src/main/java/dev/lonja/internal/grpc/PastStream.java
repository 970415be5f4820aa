package dev.lonja.internal.grpc;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.history.Playback;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Core;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import dev.lonja.v1.UpdateSubscriptionResponse;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A subscription played on a hub of its own, a page at a time. Any thread may call it, and no call
 * takes long.
 */
final class PastStream implements AutoCloseable {
  /** What a stream from the past is for. */
  enum Kind {
    /** Every event of a range of time. */
    RANGE,
    /** Every event up to the present, or to the end of a replay. */
    ONWARD,
    /** The facts that were missed since a cursor. */
    RESUME
  }

  private static final int STEPS_PER_TURN = 20_000;

  private static final String UNFINISHED = "the range ends within this bar";

  private final Journal journal;
  private final String id;
  private final SubscribeRequest request;
  private final Rights rights;
  private final Kind kind;
  private final long fromNs;
  private final @Nullable Cursor cursor;

  private @Nullable PastStart start;
  private @Nullable Pages pages;
  private @Nullable Subscriber subscriber;
  private long endNs = Times.NEVER;
  private boolean idle;
  private boolean closed;

  PastStream(
      Journal journal, String id, SubscribeRequest request, Rights rights, Kind kind, long fromNs) {
    this.journal = journal;
    this.id = id;
    this.request = request;
    this.rights = rights;
    this.kind = kind;
    this.fromNs = fromNs;
    cursor = Cursor.decode(request.getCursor().toByteArray()).orElse(null);
  }

  /** The next page of events up to a time. Null if there is none yet, or {@link #isIdle}. */
  synchronized @Nullable Page next(long limitNs) {
    if (closed) {
      throw new Refusal(Refusal.Kind.UNAVAILABLE, "the stream has ended");
    }
    idle = false;
    if (subscriber == null && !open()) {
      return null;
    }
    Playback playback = playback();
    Subscriber reader = requireNonNull(subscriber);
    Pages out = requireNonNull(pages);
    if (out.isEmpty() && reader.backlog() > 0) {
      flush();
    }
    boolean more = endNs == Times.NEVER;
    for (int i = 0; more && out.isEmpty() && !reader.fillsAFrame() && i < STEPS_PER_TURN; i++) {
      more = playback.step(limitNs);
    }
    if (out.isEmpty()) {
      flush();
    }
    idle = !more && out.isEmpty() && !playback.hub().hasWork();
    return out.poll();
  }

  /** Whether the last call of {@link #next} found nothing more up to its limit. */
  synchronized boolean isIdle() {
    return idle;
  }

  /** Only for a stream that is open, and between calls of {@link #next}. */
  synchronized Playback playback() {
    return requireNonNull(start).playback;
  }

  /** Has what is held back come out: state that waits for its interval, and bars under way. */
  synchronized void finish(long toNs) {
    long barNs = requireNonNull(subscriber).subscription().barIntervalNs();
    endNs = toNs;
    if (barNs != 0) {
      playback().announce(Reason.Code.NOT_RECORDED, UNFINISHED, toNs, Times.NEVER / 2);
      playback().reach(toNs + barNs + Cursor.OVERLAP_NS);
    }
    hurry();
  }

  /** The journal does not reach the present: the rest is a hole. */
  synchronized void lose(long nowNs) {
    playback().endAt(nowNs);
  }

  /**
   * On the loop: gives the last pages of the past, with every entry up to this instant, and opens
   * the same stream on the live hub, where it gets the state or has it. It is one step, as the
   * state that a change in between asked for would come from neither.
   */
  synchronized Subscriber join(
      List<Entry> published, Consumer<Page> last, Core live, Outlet outlet, boolean hasState) {
    long nowNs = live.nowNs();
    lastPages(published, nowNs).forEach(last);
    live.hub().skipTo(playback().hub().seq());
    Subscriber moved =
        Streams.move(
            requireNonNull(subscriber),
            request,
            playback().hub(),
            live.hub(),
            outlet,
            hasState,
            nowNs);
    close();
    return moved;
  }

  private List<Page> lastPages(List<Entry> published, long nowNs) {
    Pages out = requireNonNull(pages);
    out.unbounded = true;
    playback().follow(published);
    playback().advanceTo(Times.NEVER);
    playback().reach(nowNs);
    hurry();
    do {
      flush();
    } while (playback().hub().hasWork());
    return Stream.generate(out::poll).takeWhile(Objects::nonNull).toList();
  }

  /** Null if the stream is no longer here. */
  synchronized @Nullable UpdateSubscriptionResponse update(UpdateSubscriptionRequest update) {
    if (closed) {
      return null;
    }
    if (kind == Kind.RANGE) {
      throw new Refusal(
          Refusal.Kind.NOT_APPLICABLE, "a stream with to_ns cannot be changed: subscribe again");
    }
    if (subscriber == null) {
      throw new Refusal(
          Refusal.Kind.UNAVAILABLE, "the stream cannot be changed just now: subscribe again");
    }
    return Streams.update(playback().hub(), subscriber, update, playback().nowNs());
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (start != null) {
      start.playback.close();
    }
  }

  private boolean open() {
    if (start == null) {
      Subscription asked = Requests.subscription(request, rights);
      start = new PastStart(journal, asked, filterFor(asked), fromNs, cursor);
    }
    for (int i = 0; start.step(); i++) {
      if (i == STEPS_PER_TURN) {
        return false;
      }
    }
    start.arrive();
    Playback playback = start.playback;
    pages = new Pages(playback);
    pages.sieve = this::sift;
    pages.tellsSynced = kind != Kind.RESUME;
    subscriber =
        Streams.open(playback.hub(), id, request, new byte[0], rights, pages, playback.nowNs());
    if (kind == Kind.RESUME && cursor != null && playback.cursor().epoch() == cursor.epoch()) {
      playback.omitGapsBetweenRuns();
    }
    start.announceLack(kind == Kind.RESUME);
    flush();
    return true;
  }

  /** A stream that may yet be changed needs the state of every instrument. */
  private Reading.Filter filterFor(Subscription asked) {
    if (kind == Kind.RESUME) {
      return Reading.Filter.FACTS;
    }
    boolean defines = request.getDefineCount() > 0;
    boolean wantsState =
        Stream.of(EventType.INSTRUMENT, EventType.BOOK, EventType.STATISTICS, EventType.STATUS)
            .anyMatch(asked.types()::contains);
    return new Reading.Filter(
        kind == Kind.RANGE && !defines ? asked.selection()::matches : any -> true,
        wantsState ? Reading.States.ALL : Reading.States.FIRST);
  }

  private @Nullable Entry sift(Entry entry) {
    if (!entry.isFact()) {
      return kind == Kind.RESUME ? null : entry;
    }
    if (entry.event() instanceof Bar bar) {
      long receivedNs = Math.min(entry.receivedNs(), endNs - 1);
      return bar.endNs() <= request.getFromNs()
          ? null
          : new Entry(bar, entry.source(), entry.seq(), receivedNs, entry.sizeScale());
    }
    return entry.event() instanceof Gap gap && gap.reason().text().equals(UNFINISHED)
        ? null
        : entry;
  }

  private void hurry() {
    Subscriber reader = requireNonNull(subscriber);
    if (reader.subscription().conflation() == Subscription.Conflation.INTERVAL) {
      playback().hub().hurry(reader);
    }
  }

  private void flush() {
    Hub hub = playback().hub();
    hub.onReady(requireNonNull(subscriber));
    hub.flush(playback().nowNs());
  }
}
