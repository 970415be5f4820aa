package dev.lonja.internal.grpc;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.history.Playback;
import dev.lonja.internal.history.Readers;
import dev.lonja.internal.history.ReplayClock;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.journal.Recorder;
import dev.lonja.internal.journal.Tail;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import dev.lonja.v1.UpdateSubscriptionResponse;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which requests are for the past, and answers those away from the loop. In a replay, all
 * are. The loop owns it, but for {@link #close}.
 */
public final class History implements AutoCloseable {
  private static final int MAX_QUERIES = 256;
  private static final int MAX_STREAMS = 16;
  private static final int MAX_RESUMES = 64;
  private static final Duration DISK_PATIENCE = Duration.ofSeconds(3);

  /** A stream that is read from the journal. The loop calls it. */
  interface Reader {
    CompletionStage<?> start();

    /** It has come to its end, or must. This is called once. */
    void end(@Nullable Throwable failure);
  }

  /** A question about one moment. */
  interface Question<T> {
    T ask(Hub hub, long nowNs);
  }

  private final Loop loop;
  private final Aggregator aggregator;
  private final @Nullable Journal journal;
  private final @Nullable Recorder recorder;
  private final @Nullable ReplayClock replay;
  private final Readers readers = new Readers();
  private final Semaphore queries = new Semaphore(MAX_QUERIES);
  private final Set<Reader> streams = new HashSet<>();
  private final Set<Reader> resumes = new HashSet<>();

  private History(
      Loop loop,
      Aggregator aggregator,
      @Nullable Journal journal,
      @Nullable Recorder recorder,
      @Nullable ReplayClock replay) {
    this.loop = loop;
    this.aggregator = aggregator;
    this.journal = journal;
    this.recorder = recorder;
    this.replay = replay;
  }

  /** For a server that does not record. */
  public static History none(Loop loop, Aggregator aggregator) {
    return new History(loop, aggregator, null, null, null);
  }

  public static History recorded(Loop loop, Aggregator live, Journal journal, Recorder recorder) {
    return new History(loop, live, journal, recorder, null);
  }

  /** For a server whose aggregator has no feed. */
  public static History replayed(Loop loop, Aggregator idle, Journal journal, ReplayClock clock) {
    return new History(loop, idle, journal, null, clock);
  }

  /** Gets ready for streams that are sure to come, as they are after a restart. */
  public void warmUp() {
    readers.warmUp();
  }

  /** Ends every stream with a reason to try again. */
  @Override
  public void close() {
    Refusal stopping =
        new Refusal(
            Refusal.Kind.UNAVAILABLE, "the server is stopping: subscribe again, here or elsewhere");
    patiently(
            CompletableFuture.runAsync(
                () -> open().toList().forEach(reader -> end(reader, stopping)), loop.thread()))
        .join();
    readers.close();
  }

  /** Asks the live hub, or if a time is given, one that stands for it. */
  <T> CompletionStage<T> ask(long atNs, Question<T> question) {
    return ask(atNs, () -> id -> true, question);
  }

  /**
   * The same for a question about some instruments.
   *
   * @param about the instruments that the answer depends on, so that others need not be read
   */
  <T> CompletionStage<T> ask(
      long atNs, Supplier<Predicate<InstrumentId>> about, Question<T> question) {
    if (atNs == 0 && replay == null) {
      return aggregator.ask(core -> question.ask(core.hub(), core.nowNs()));
    }
    try {
      long timeNs = atNs == 0 ? requireNonNull(replay).snapshotNs() : requirePast("at_ns", atNs);
      Predicate<InstrumentId> wanted = about.get();
      return offLoop(timeNs, () -> answer(timeNs, wanted, question));
    } catch (Refusal refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }

  /** Runs a task once the journal reaches a time, or throws if too many are waiting. */
  <T> CompletionStage<T> offLoop(long timeNs, Supplier<T> task) {
    if (!queries.tryAcquire()) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          MAX_QUERIES + " questions about the past are waiting: ask fewer at once");
    }
    return written(timeNs)
        .thenApplyAsync(unused -> task.get(), readers)
        .whenCompleteAsync((answer, failure) -> queries.release(), loop.thread());
  }

  /** Opens a stream in the past, or gives null for one that the live hub is to serve. */
  @Nullable PastCall open(Core core, SubscribeRequest request, Rights rights, PastCall.Wire wire) {
    if (request.getFromNs() == 0
        && request.getToNs() == 0
        && request.getCursor().isEmpty()
        && replay == null) {
      return null;
    }
    Selection selection = Requests.subscription(request, rights).selection();
    Cursor cursor = Cursor.decode(request.getCursor().toByteArray()).orElse(null);
    if (request.getFromNs() != 0 || request.getToNs() != 0) {
      requireRange(request.getFromNs(), request.getToNs());
      if (cursor == null && !request.getCursor().isEmpty()) {
        throw Requests.invalid("cursor is not one that a server gave out: leave it out");
      }
    } else if (replay == null && !needsJournal(core.hub(), cursor, selection)) {
      return null;
    }
    PastCall call = new PastCall(this, core, request, rights, wire);
    run(call, call.isLight());
    return call;
  }

  /** Changes a stream wherever it is. The live hub is asked about all that are not in the past. */
  CompletionStage<UpdateSubscriptionResponse> update(
      UpdateSubscriptionRequest request,
      Rights rights,
      Supplier<CompletionStage<UpdateSubscriptionResponse>> live) {
    for (Reader reader : open().toList()) {
      if (reader instanceof PastCall call
          && call.id.equals(request.getSubscriptionId())
          && call.rights.name().equals(rights.name())) {
        try {
          return offLoop(Times.NONE, () -> Optional.ofNullable(call.update(request)))
              .thenCompose(
                  done ->
                      done.isEmpty() ? live.get() : CompletableFuture.completedFuture(done.get()));
        } catch (Refusal refusal) {
          return CompletableFuture.failedFuture(refusal);
        }
      }
    }
    return live.get();
  }

  /** Starts a stream, or throws if there are too many. */
  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled here.
  void run(Reader reader, boolean light) {
    if (light && resumes.size() >= MAX_RESUMES) {
      throw new Refusal(Refusal.Kind.UNAVAILABLE, "many streams are resuming: try again shortly");
    }
    if (!light && streams.size() >= MAX_STREAMS) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "this server reads the past for %d streams at once: close one".formatted(MAX_STREAMS));
    }
    (light ? resumes : streams).add(reader);
    reader.start().whenCompleteAsync((done, failure) -> end(reader, failure), loop.thread());
  }

  void requireRange(long fromNs, long toNs) {
    if (fromNs == 0) {
      throw Requests.invalid("from_ns is missing: say when the range begins");
    }
    requirePast("from_ns", fromNs);
    if (toNs != 0 && toNs < fromNs) {
      throw Requests.invalid("to_ns is before from_ns");
    }
  }

  /** Completes when the journal reaches a time that is past, or is taking too long to. */
  CompletionStage<?> written(long timeNs) {
    Recorder on = recorder;
    if (on == null || timeNs < on.writtenNs()) {
      return CompletableFuture.completedFuture(true);
    }
    // The batches that were received up to now are ahead of this in the mailbox.
    long nowNs = nowNs();
    return patiently(
        aggregator.ask(core -> on.sync(nowNs)).thenCompose(done -> done).toCompletableFuture());
  }

  /** Runs a step in the live hub's turn, and passes its outcome on. */
  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled here.
  void onLoop(Function<Core, CompletionStage<?>> step, CompletableFuture<Boolean> outcome) {
    aggregator
        .ask(step)
        .thenCompose(stage -> stage.thenApply(done -> true))
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                outcome.completeExceptionally(failure);
              } else {
                outcome.complete(true);
              }
            });
  }

  Tail follow() {
    return requireNonNull(recorder).follow();
  }

  void requireServing() {
    Refusal refusal = aggregator.placement().refusal();
    if (refusal != null) {
      throw refusal;
    }
  }

  /** Any thread may call it. */
  Journal journal() {
    if (journal == null) {
      throw new Refusal(
          Refusal.Kind.NOT_APPLICABLE, "this server keeps no history: set journal.enabled = true");
    }
    return journal;
  }

  @Nullable ReplayClock replay() {
    return replay;
  }

  Readers readers() {
    return readers;
  }

  Executor loop() {
    return loop.thread();
  }

  long nowNs() {
    return loop.nowNs();
  }

  /** The time before which all is past. */
  long horizonNs() {
    return replay != null ? replay.horizonNs() : nowNs();
  }

  static CompletableFuture<Boolean> patiently(CompletableFuture<?> step) {
    return step.handle((result, failure) -> true)
        .completeOnTimeout(false, DISK_PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
  }

  private Stream<Reader> open() {
    return Stream.concat(streams.stream(), resumes.stream());
  }

  private void end(Reader reader, @Nullable Throwable failure) {
    if (streams.remove(reader) || resumes.remove(reader)) {
      reader.end(failure);
    }
  }

  private boolean needsJournal(Hub hub, @Nullable Cursor cursor, Selection selection) {
    return journal != null
        && cursor != null
        && hub.whyNotResumable(cursor, selection) != null
        && (cursor.epoch() != hub.epoch() || cursor.seq() <= hub.seq())
        && cursor.elsewhereFromNs() < nowNs();
  }

  private long requirePast(String field, long timeNs) {
    journal();
    if (timeNs < 0) {
      throw Requests.invalid(field + " is before 1970");
    }
    long horizonNs = horizonNs();
    // Beyond a recording that is not being played, there is a hole and no future.
    if (timeNs > horizonNs && (replay == null || horizonNs < replay.toNs())) {
      throw Requests.invalid(
          "%s is still to come: it is %s now, and times without a zone are UTC"
              .formatted(Times.toInstant(timeNs), Times.toInstant(horizonNs)));
    }
    return timeNs;
  }

  private <T> T answer(long timeNs, Predicate<InstrumentId> wanted, Question<T> question) {
    long firstNs = journal().firstNs();
    if (timeNs < firstNs) {
      throw new Refusal(
          Refusal.Kind.NOT_FOUND,
          "nothing is held for %s: %s"
              .formatted(
                  Times.toInstant(timeNs),
                  firstNs == Times.NEVER
                      ? "the journal is empty"
                      : "the journal begins at " + Times.toInstant(firstNs)));
    }
    try {
      return answerFrom(timeNs, new Reading.Filter(wanted, Reading.States.ALL), question);
    } catch (Refusal refusal) {
      if (refusal.kind() != Refusal.Kind.NOT_FOUND) {
        throw refusal;
      }
      // With every instrument at hand, the refusal can suggest the one that was meant.
      return answerFrom(timeNs, Reading.Filter.ALL, question);
    }
  }

  private <T> T answerFrom(long timeNs, Reading.Filter filter, Question<T> question) {
    try (Playback playback = Playback.asOf(journal(), timeNs, filter)) {
      return question.ask(playback.hub(), timeNs);
    }
  }
}
