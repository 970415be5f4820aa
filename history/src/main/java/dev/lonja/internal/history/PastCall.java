package dev.lonja.internal.history;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.runtime.CpuShare;
import dev.lonja.internal.streams.StreamChange;
import dev.lonja.internal.streams.StreamTerms;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A {@code Subscribe} call while it is in the past. It reads the journal to its end, and then the
 * live log. Once all that it has read is sent, it takes the log's last few records on the core
 * thread, in the same instant as it joins the live hub. Its lock guards its stream.
 */
final class PastCall {
  private static final Duration HEARTBEAT = Duration.ofMillis(200);
  private static final long LONGEST_WAIT_NS = 100 * Times.MILLISECOND;

  /** The most of the live log that is read on the core thread: about 800 ten-level books. */
  private static final int JOIN_WITHIN_BYTES = 512 << 10;

  final PastRequest request;

  private final History history;

  /** Any thread may read the epoch and the log of the live hub. */
  private final Hub live;

  private final PastOutlet outlet;
  private final Pace pace;
  private final PastStream.Plan plan;
  private final PastStream stream;

  /** Null unless the stream plays a replay's present. */
  private final @Nullable ReplayClock clock;

  /** For such a stream, the replay's present as it opened: what came before that is its past. */
  private final long presentNs;

  // Whoever sends the next page owns these.
  private long sentNs;
  private boolean past;

  private boolean behindReplay;
  private @Nullable Approach approach;
  private CompletableFuture<Boolean> change = CompletableFuture.completedFuture(true);
  private boolean over;

  /** One attempt to pass from the journal to the live log. */
  private static final class Approach {
    final Playback playback;
    final LiveLog log;

    /** Gives a time up to which the journal should be written, after the log's first record. */
    final CompletableFuture<Long> written;

    boolean following;
    boolean lost;

    Approach(Playback playback, LiveLog log, CompletableFuture<Long> written) {
      this.playback = playback;
      this.log = log;
      this.written = written;
    }
  }

  PastCall(History history, PastRequest request, Hub live, PastOutlet outlet, Pace pace) {
    this.history = history;
    this.request = request;
    this.live = live;
    this.outlet = outlet;
    this.pace = pace;
    ReplayClock replay = history.replay();
    long fromNs = request.fromNs();
    long toNs = replay != null ? replay.toNs() : Times.NEVER;
    PastStream.Kind kind =
        fromNs != 0 || replay != null ? PastStream.Kind.ONWARD : PastStream.Kind.RESUME;
    if (request.toNs() != 0) {
      kind = PastStream.Kind.RANGE;
      toNs = Math.min(request.toNs(), history.horizonNs());
    }
    clock = kind == PastStream.Kind.ONWARD ? replay : null;
    if (clock != null) {
      Cursor cursor = request.cursor();
      fromNs = fromNs == 0 && cursor == null ? clock.nowNs() : fromNs;
      sentNs = cursor != null ? cursor.receivedNs() : fromNs;
    }
    behindReplay = clock != null && request.fromNs() != 0;
    presentNs = clock != null && behindReplay ? Math.max(sentNs, clock.nowNs()) : sentNs;
    past = clock == null || behindReplay;
    // The call's own account lives on with the live stream.
    plan =
        new PastStream.Plan(history.journal(), kind, fromNs, toNs, outlet.account().openAnother());
    stream = new PastStream(plan, request, outlet::newPage);
  }

  private boolean isResume() {
    return plan.kind() == PastStream.Kind.RESUME;
  }

  /** Completes when the call has joined the live hub, or else has finished. */
  @SuppressWarnings("FutureReturnValueIgnored") // Leaving cannot fail.
  CompletionStage<?> run() {
    pace.cancelled.thenRun(plan.account()::close);
    if (clock != null) {
      clock.join(this, presentNs);
      pace.cancelled.thenRun(this::leaveReplay);
    }
    CompletionStage<?> written = history.written(plan.toNs());
    CompletionStage<?> done =
        plan.toNs() != Times.NEVER
            ? readAndSend(written)
            : history.readers.run(
                Readers.turns(
                    CompletableFuture.completedFuture(true), () -> attemptToJoin(written)));
    return done.whenComplete(
        (result, failure) -> {
          leaveReplay();
          history.readers.execute(this::close);
        });
  }

  /**
   * Takes a turn of a change. The last turn has no item if the stream is no longer in the past.
   *
   * @param ended holds the stream still, until {@link #endChange} completes it
   */
  synchronized Turn<StreamTerms> change(StreamChange asked, CompletableFuture<Boolean> ended) {
    if (over) {
      return Turn.last(List.of());
    }
    if (plan.kind() == PastStream.Kind.RANGE) {
      throw new Refusal(
          Refusal.Kind.NOT_APPLICABLE, "a stream with to_ns cannot be changed: subscribe again");
    }
    if (!stream.isOpen()) {
      throw PastStream.cannotChangeNow();
    }
    if (change.isDone()) {
      change = ended;
      return Turn.waitingFor(history.written(Times.NEVER));
    }
    if (change != ended) {
      return Turn.waitingFor(change);
    }
    StreamTerms terms = stream.change(asked);
    return terms == null ? Turn.of(List.of()) : Turn.last(List.of(terms));
  }

  synchronized void endChange(CompletableFuture<Boolean> ended) {
    if (change == ended) {
      stream.abandonChange();
    }
    ended.complete(true);
  }

  private synchronized Turn<Boolean> attemptToJoin(CompletionStage<?> written) {
    return over
        ? Turn.last(List.of())
        : Turn.waitingFor(readAndSend(written).thenCompose(sent -> history.onCore(this::join)));
  }

  /** A stream that resumes must overtake the feeds, so it does not rest for them. */
  private CompletionStage<?> readAndSend(CompletionStage<?> written) {
    return history.readers.run(
        pace.send(
            Readers.turns(
                    written, isResume() ? this::read : () -> Turn.within(history.cpu, this::read))
                .keepAlive(HEARTBEAT, () -> List.of(stream.pages.blank(Page.Kind.EVENTS))),
            page -> {
              long startNs = CpuShare.threadNs();
              send(page);
              history.cpu.spendSince(startNs);
            }));
  }

  private synchronized Turn<Page> read() {
    if (over || pace.cancelled.isDone()) {
      return Turn.last(List.of());
    }
    if (!change.isDone()) {
      return Turn.waitingFor(change);
    }
    long toNs = plan.toNs();
    long beforeNs =
        clock == null ? toNs : behindReplay ? Math.min(presentNs, toNs) : clock.limitNs();
    List<Page> pages = stream.read(beforeNs == Times.NEVER ? beforeNs : beforeNs - 1);
    if (!stream.isIdle()) {
      return Turn.of(pages);
    }
    if (toNs == Times.NEVER) {
      return approach(pages);
    }
    if (behindReplay) {
      behindReplay = false;
      pages.add(stream.pages.blank(Page.Kind.CAUGHT_UP));
      return Turn.of(pages);
    }
    if (clock != null && beforeNs < toNs) {
      return new Turn<>(pages, pauseFor(clock), false);
    }
    over = true;
    pages.addAll(stream.finish());
    pages.add(stream.pages.blank(Page.Kind.FINISHED));
    return Turn.last(pages);
  }

  private CompletionStage<?> pauseFor(ReplayClock paced) {
    Hole hole = stream.playback().hole();
    if (hole != null) {
      paced.skipTo(hole.toNs());
    }
    long waitNs = Math.min(LONGEST_WAIT_NS, paced.waitNs(stream.playback().nextNs()));
    return new CompletableFuture<>().completeOnTimeout(true, waitNs + 1, TimeUnit.NANOSECONDS);
  }

  /** The stream has read all that there is for now. The last turn leads to an attempt to join. */
  private Turn<Page> approach(List<Page> pages) {
    Playback playback = stream.playback();
    if (approach == null
        || approach.playback != playback
        || (!approach.lost && approach.log.isLapped())) {
      playback.follow(null);
      approach = new Approach(playback, stream.logOf(live), history.written(Times.NEVER));
      return new Turn<>(pages, approach.written, false);
    }
    if (approach.following || approach.lost) {
      return Turn.last(pages);
    }
    if (playback.hasRead(live.epoch(), approach.written.join())) {
      approach.following = true;
      playback.follow(approach.log);
    } else {
      approach.lost = true;
      playback.endAt(history.horizonNs());
    }
    return Turn.of(pages);
  }

  /** Joins, unless the stream has been changed or has fallen behind while its pages were sent. */
  private synchronized boolean join(Core core) {
    if (pace.cancelled.isDone()) {
      throw Pace.ended();
    }
    Approach near = requireNonNull(approach);
    if (!change.isDone()
        || !stream.isIdle()
        || (!near.lost && near.log.bytesBehind() > JOIN_WITHIN_BYTES)) {
      return false;
    }
    history.requireServing();
    boolean hasState = !near.lost && !isResume();
    Subscriber subscriber = stream.join(core, outlet, hasState, this::send);
    over = true;
    send(List.of(stream.pages.blank(Page.Kind.CAUGHT_UP)));
    outlet.goLive(subscriber);
    return true;
  }

  private void send(List<Page> pages) {
    for (Page page : pages) {
      Cursor cursor = page.cursor;
      sentNs = cursor != null ? Math.min(plan.toNs(), cursor.receivedNs()) : sentNs;
      if (page.kind == Page.Kind.FINISHED) {
        // The client may subscribe again at once, and must find a replay back at its start.
        leaveReplay();
      } else if (clock != null) {
        clock.reached(this, sentNs + 1);
      }
      outlet.send(page, past, clock != null ? Math.max(sentNs, presentNs) : history.nowNs());
      past &= page.kind != Page.Kind.CAUGHT_UP;
      stream.pages.recycle(page);
    }
  }

  private void leaveReplay() {
    if (clock != null) {
      clock.leave(this);
    }
  }

  private synchronized void close() {
    over = true;
    approach = null;
    stream.close();
    plan.account().close();
  }
}
