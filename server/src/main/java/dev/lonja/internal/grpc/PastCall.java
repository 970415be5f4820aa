package dev.lonja.internal.grpc;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.history.Playback;
import dev.lonja.internal.history.ReplayClock;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Tail;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Core;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import dev.lonja.v1.UpdateSubscriptionResponse;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@code Subscribe} call while it is in the past. Its pages are read on one of history's threads,
 * encoded meanwhile on another, and sent on the loop. At the end of the journal it follows the live
 * hub's latest entries until it is within a few of them, and those it takes on the loop, in the
 * same instant as it joins.
 */
final class PastCall implements History.Reader {
  private static final int JOIN_WITHIN = 1024;
  private static final int PAGES_PER_ERRAND = 8;
  private static final long LONGEST_WAIT_NS = 100 * Times.MILLISECOND;

  /** The call itself. */
  interface Wire extends Outlet {
    /** The buffer may be used again once this returns. */
    void send(WireBuffer response);

    void goLive(Subscriber subscriber);

    /** Ends the call, with {@code OK} if there is no failure. */
    void end(@Nullable Throwable failure);
  }

  /** Pages to send, and what the loop is to do after that. */
  private record Errand(List<Page> pages, Runnable then) {
    static Errand of(Runnable task) {
      return new Errand(List.of(), task);
    }
  }

  final String id;
  final Rights rights;

  private final History history;
  private final Wire wire;
  private final PacedCall pace;
  private final PastStream stream;
  private final PastStream.Kind kind;
  private final long toNs;

  /** Null unless the stream plays a replay's present. */
  private final @Nullable ReplayClock clock;

  /** For such a stream, the replay's present as it opened: what came before that is its past. */
  private final long presentNs;

  // These belong to the loop.
  private final PageSender sender;
  private long sentNs;

  // These belong to whoever is making the next errand.
  private CompletionStage<?> pause = CompletableFuture.completedFuture(true);
  private volatile @Nullable Tail tail;
  private boolean behindReplay;
  private boolean finishing;
  private boolean connected = true;
  private volatile boolean over;

  PastCall(History history, Core core, SubscribeRequest request, Rights rights, Wire wire) {
    this.history = history;
    this.rights = rights;
    this.wire = wire;
    id = UUID.randomUUID().toString();

    pace = new PacedCall(history.loop(), wire::isReady);
    ReplayClock replay = history.replay();
    long fromNs = request.getFromNs();
    if (request.getToNs() != 0) {
      kind = PastStream.Kind.RANGE;
      toNs = Math.min(request.getToNs(), history.horizonNs());
    } else {
      kind = fromNs != 0 || replay != null ? PastStream.Kind.ONWARD : PastStream.Kind.RESUME;
      toNs = replay != null ? replay.toNs() : Times.NEVER;
    }
    clock = kind == PastStream.Kind.ONWARD ? replay : null;
    if (clock != null) {
      Optional<Cursor> resumed = Cursor.decode(request.getCursor().toByteArray());
      fromNs = fromNs == 0 && resumed.isEmpty() ? clock.nowNs() : fromNs;
      sentNs = resumed.map(Cursor::receivedNs).orElse(fromNs);
    }
    behindReplay = clock != null && request.getFromNs() != 0;
    presentNs = clock != null && behindReplay ? Math.max(sentNs, clock.nowNs()) : sentNs;
    sender = new PageSender(id, request.getCursor(), clock == null || behindReplay, wire::send);
    stream = new PastStream(history.journal(), id, request, rights, kind, fromNs);
    pause = history.written(core.nowNs());
  }

  boolean isLight() {
    return kind == PastStream.Kind.RESUME;
  }

  @Override
  public CompletionStage<?> start() {
    if (clock != null) {
      clock.join(this, presentNs);
    }
    return history.readers().carry(this::next, Errand.of(this::beat), this::run);
  }

  @Override
  public void end(@Nullable Throwable failure) {
    cancel();
    if (!over || kind == PastStream.Kind.RANGE || clock != null) {
      wire.end(failure);
    }
    history.readers().execute(stream::close);
  }

  void onReady() {
    pace.onReady();
  }

  void cancel() {
    pace.end();
    Tail followed = tail;
    if (followed != null) {
      followed.end();
    }
    if (clock != null) {
      clock.leave(this);
    }
  }

  /** Null if the stream has gone live. It may block. */
  @Nullable UpdateSubscriptionResponse update(UpdateSubscriptionRequest request) {
    return stream.update(request);
  }

  /** One errand is run at a time. */
  private CompletionStage<Boolean> run(Errand errand) {
    if (errand.pages.isEmpty()) {
      return pace.submit(errand.then);
    }
    return CompletableFuture.supplyAsync(
            () -> sender.encode(errand.pages), history.readers().encoding())
        .thenCompose(
            encoded ->
                pace.submit(
                    () -> {
                      send(errand.pages, encoded);
                      errand.then.run();
                    }));
  }

  private CompletionStage<Optional<Errand>> next() {
    CompletableFuture<Optional<Errand>> errand = new CompletableFuture<>();
    seek(errand);
    return errand;
  }

  /** Each turn is a task of its own, so that a long search keeps no other reader waiting. */
  @SuppressWarnings("FutureReturnValueIgnored") // Its outcome goes to the errand.
  private void seek(CompletableFuture<Optional<Errand>> errand) {
    pause
        .thenApplyAsync(unused -> Optional.ofNullable(over ? null : turn()), history.readers())
        .whenComplete(
            (found, failure) -> {
              if (failure != null) {
                errand.completeExceptionally(failure);
              } else if (found.isEmpty() && !over) {
                seek(errand);
              } else {
                errand.complete(found);
              }
            });
  }

  private @Nullable Errand turn() {
    pace.requireOpen();
    long beforeNs =
        clock == null ? toNs : behindReplay ? Math.min(presentNs, toNs) : clock.limitNs();
    List<Page> pages =
        Stream.generate(() -> stream.next(beforeNs == Times.NEVER ? beforeNs : beforeNs - 1))
            .takeWhile(Objects::nonNull)
            .limit(PAGES_PER_ERRAND)
            .toList();
    if (!pages.isEmpty()) {
      return new Errand(pages, () -> {});
    }
    if (!stream.isIdle()) {
      return null;
    }
    if (toNs == Times.NEVER) {
      return approach();
    }
    if (behindReplay) {
      behindReplay = false;
      return new Errand(List.of(Page.CAUGHT_UP), () -> {});
    }
    if (clock != null && beforeNs < toNs) {
      waitFor(clock);
      return null;
    }
    if (!finishing) {
      finishing = true;
      stream.finish(toNs);
      return null;
    }
    over = true;
    // The client may subscribe again at once, and must find a replay back at its start.
    return new Errand(List.of(Page.FINISHED), this::cancel);
  }

  private void waitFor(ReplayClock paced) {
    Hole hole = stream.playback().hole();
    if (hole != null) {
      paced.skipTo(hole.toNs());
    }
    long waitNs = Math.min(LONGEST_WAIT_NS, paced.waitNs(stream.playback().nextNs()));
    pause = new CompletableFuture<>().completeOnTimeout(true, waitNs + 1, TimeUnit.NANOSECONDS);
  }

  /** The next step towards the live hub is taken once everything before it has been sent. */
  private Errand approach() {
    CompletableFuture<Boolean> taken = new CompletableFuture<>();
    pause = taken;
    return Errand.of(() -> history.onLoop(core -> approach(core), taken));
  }

  private CompletionStage<?> approach(Core core) {
    pace.requireOpen();
    Playback playback = stream.playback();
    Tail followed = tail;
    List<Entry> published = followed == null ? null : followed.take();
    Cursor reached = playback.cursor();
    if (!connected) {
      join(core, List.of());
    } else if (followed == null || published == null) {
      playback.stopFollowing();
      Tail fresh = history.follow();
      tail = fresh;
      return History.patiently(fresh.written);
    } else if (reached.epoch() != core.hub().epoch() || reached.seq() < followed.afterSeq) {
      connected = false;
      long nowNs = core.nowNs();
      return CompletableFuture.runAsync(() -> stream.lose(nowNs), history.readers());
    } else if (published.size() > JOIN_WITHIN) {
      playback.follow(published);
    } else {
      join(core, published);
    }
    return CompletableFuture.completedFuture(true);
  }

  private void join(Core core, List<Entry> published) {
    history.requireServing();

    boolean hasState = connected && kind == PastStream.Kind.ONWARD;
    Subscriber live = stream.join(published, this::sendNow, core, wire, hasState);
    sendNow(Page.CAUGHT_UP);
    over = true;
    requireNonNull(tail).end();
    wire.goLive(live);
  }

  private void beat() {
    if (!over) {
      sendNow(Page.HEARTBEAT);
    }
  }

  /** For the few pages that the loop makes itself, while no errand has any. */
  private void sendNow(Page page) {
    send(List.of(page), sender.encode(List.of(page)));
  }

  private void send(List<Page> pages, List<WireBuffer> encoded) {
    for (int i = 0; i < pages.size(); i++) {
      Page page = pages.get(i);
      if (page.cursor() != null) {
        sentNs = Math.min(toNs, page.cursor().receivedNs());
      }
      if (clock != null) {
        clock.reached(this, sentNs + 1);
      }
      sender.send(
          page, encoded.get(i), clock != null ? Math.max(sentNs, presentNs) : history.nowNs());
    }
  }
}
