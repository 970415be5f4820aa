package dev.lonja.internal.history;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Recorder;
import dev.lonja.internal.journal.Span;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.runtime.CpuShare;
import dev.lonja.internal.streams.StreamChange;
import dev.lonja.internal.streams.StreamTerms;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Answers requests about the past, away from the live path. In a replay, every request is about the
 * past. A request that is refused throws a {@link Refusal}, or fails with one. Thread-safe.
 */
public final class History implements AutoCloseable {
  private static final Duration DISK_PATIENCE = Duration.ofSeconds(3);

  /** How long one call looks for damage. What it has looked at is not looked at again. */
  private static final Duration CHECKING = Duration.ofSeconds(1);

  /** A question about one moment. */
  public interface Question<T> {
    T ask(Hub hub, long nowNs);
  }

  final Readers readers = new Readers();
  final CpuShare cpu;

  private final Loop loop;
  private final Aggregator aggregator;
  private final @Nullable Journal journal;
  private final @Nullable Recorder recorder;
  private final @Nullable ReplayClock replay;
  private final FairShares questions =
      new FairShares(
          512,
          Refusal.Kind.LIMIT,
          "you have %d questions about the past waiting, which is your share: ask fewer at once");
  private final FairShares streams =
      new FairShares(
          32,
          Refusal.Kind.LIMIT,
          "you have %d streams in the past, which is your share: close one, or try again later");
  private final FairShares resumes =
      new FairShares(
          128,
          Refusal.Kind.UNAVAILABLE,
          "many streams are resuming, %d of them yours: try again shortly");
  private final Map<String, PastCall> calls = new ConcurrentHashMap<>();

  /** The end of each caller's last question. A caller's questions are answered one at a time. */
  private final Map<String, CompletableFuture<Boolean>> lastQuestions = new ConcurrentHashMap<>();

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
    cpu = new CpuShare(aggregator.ask(Core::hub).toCompletableFuture().join().log().ring());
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
    readers.run(Readers.turns(CompletableFuture.completedFuture(true), () -> Turn.last(List.of())));
  }

  /** Whether a question with this {@code at_ns}, which is 0 for none, is about the past. */
  public boolean isPast(long atNs) {
    return atNs != 0 || replay != null;
  }

  /** Asks a hub that stands for a past time, and holds the instruments that are needed. */
  public <T> CompletionStage<T> ask(
      long atNs, MemoryBudget.Account account, Needs needs, Question<T> question) {
    long timeNs = atNs == 0 ? requireNonNull(replay).snapshotNs() : requirePast("at_ns", atNs);
    Moment moment = new Moment(journal(), needs, account);
    return inTurns(timeNs, account, () -> answer(moment, timeNs, needs, question), moment::close)
        .thenApply(Optional::orElseThrow);
  }

  /** The ranges of time that are held, and the holes. */
  public CompletionStage<List<Span>> coverage(MemoryBudget.Account account) {
    Journal held = journal();
    long nowNs = horizonNs();
    return inTurns(nowNs, account, () -> Turn.last(List.of(spans(held, nowNs))), () -> {})
        .thenApply(Optional::orElseThrow);
  }

  /** Sends the points of a grid, one at a time, and completes after the last. */
  public <T> CompletionStage<Optional<Boolean>> sample(
      Grid.Request request,
      MemoryBudget.Account account,
      Pace pace,
      Grid.PointMaker<T> maker,
      Consumer<T> sender) {
    requireRange(request.fromNs(), request.toNs());
    Moment moment =
        new Moment(journal(), new Needs(request.selection(), request.formulas()), account);
    Grid<T> grid = new Grid<>(request, horizonNs(), moment, new Charge(account), maker);
    Runnable leave = take(streams, account, pace);
    return readers
        .run(
            pace.send(
                Readers.turns(written(grid.toNs), () -> Turn.within(cpu, grid::next)),
                points -> points.forEach(sender)))
        .whenComplete(
            (done, failure) -> {
              leave.run();
              readers.execute(moment::close);
            });
  }

  /** Whether a stream begins in the past, or else on the live hub. For the core thread only. */
  public boolean serves(PastRequest request, Core core) {
    Cursor cursor = request.cursor();
    Hub hub = core.hub();
    return request.fromNs() != 0
        || request.toNs() != 0
        || replay != null
        || (journal != null
            && cursor != null
            && hub.whyNotResumable(cursor, request.terms().subscription().selection()) != null
            && (cursor.epoch() != hub.epoch() || cursor.seq() <= hub.seq())
            && cursor.elsewhereFromNs() < core.nowNs());
  }

  /** Runs a stream until it has joined the live hub, or has finished. For the core thread only. */
  public CompletionStage<?> subscribe(
      PastRequest request, Core core, PastOutlet outlet, Pace pace) {
    if (request.fromNs() != 0 || request.toNs() != 0) {
      requireRange(request.fromNs(), request.toNs());
    }
    boolean resumed = request.fromNs() == 0 && replay == null;
    Runnable leave = take(resumed ? resumes : streams, outlet.account(), pace);
    PastCall call = new PastCall(this, request, core.hub(), outlet, pace);
    calls.put(request.id(), call);
    return call.run()
        .whenComplete(
            (done, failure) -> {
              calls.remove(request.id());
              leave.run();
            })
        .exceptionallyCompose(
            failure -> CompletableFuture.failedFuture(resumed ? passing(failure) : failure));
  }

  /** Changes one of the caller's streams. The result is empty unless that stream is in the past. */
  public CompletionStage<Optional<StreamTerms>> change(
      String id, StreamChange change, Rights rights, MemoryBudget.Account account) {
    PastCall call = calls.get(id);
    if (call == null
        || !call.request.terms().subscription().selection().rights().name().equals(rights.name())) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    return inTurns(
        Times.NONE, account, () -> call.change(change, ended), () -> call.endChange(ended));
  }

  /** Ends every stream with a reason to try again. */
  @Override
  public void close() {
    readers.close();
  }

  /**
   * Completes when the journal reaches a time, or the present if that is earlier, or is taking too
   * long to. The result is the time that the journal should have reached.
   */
  CompletableFuture<Long> written(long timeNs) {
    Recorder on = recorder;
    if (on == null || timeNs < on.writtenNs()) {
      return CompletableFuture.completedFuture(timeNs);
    }
    // The batches that were received up to now are ahead of the request in the mailbox.
    return CompletableFuture.supplyAsync(loop::nowNs, loop.thread())
        .thenCompose(
            nowNs ->
                aggregator
                    .ask(core -> on.sync(nowNs))
                    .thenCompose(done -> done)
                    .handle((done, failure) -> nowNs)
                    .toCompletableFuture()
                    .completeOnTimeout(nowNs, DISK_PATIENCE.toMillis(), TimeUnit.MILLISECONDS));
  }

  <T> CompletionStage<T> onCore(Function<Core, T> step) {
    return aggregator.ask(step);
  }

  void requireServing() {
    Refusal refusal = aggregator.placement().refusal();
    if (refusal != null) {
      throw refusal;
    }
  }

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

  long nowNs() {
    return loop.nowNsOnAnyThread();
  }

  /** The time before which all is past. */
  long horizonNs() {
    return replay != null ? replay.horizonNs() : nowNs();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Giving a place back cannot fail.
  private static Runnable take(FairShares places, MemoryBudget.Account account, Pace pace) {
    Runnable leave = places.take(account.caller());
    pace.cancelled.thenRun(leave);
    return leave;
  }

  /** A client that resumes must try again when memory is short, and not give up. */
  private static Throwable passing(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    return cause instanceof Refusal refusal && refusal.kind() == Refusal.Kind.LIMIT
        ? new Refusal(Refusal.Kind.UNAVAILABLE, String.valueOf(refusal.getMessage()))
        : failure;
  }

  /** Takes turns after the caller's earlier questions, and once the journal reaches a time. */
  private <T> CompletionStage<Optional<T>> inTurns(
      long timeNs, MemoryBudget.Account account, Supplier<Turn<T>> turns, Runnable cleanUp) {
    String caller = account.caller();
    Runnable leave = questions.take(caller);
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    CompletableFuture<Boolean> earlier = lastQuestions.put(caller, ended);
    CompletableFuture<?> after =
        earlier == null ? written(timeNs) : CompletableFuture.allOf(earlier, written(timeNs));
    Supplier<Turn<T>> whileOpen =
        () -> {
          account.requireOpen();
          return Turn.within(cpu, turns);
        };
    return readers
        .run(Readers.turns(after, whileOpen).mapConcat(items -> items))
        .whenComplete(
            (answer, failure) -> {
              cleanUp.run();
              leave.run();
              lastQuestions.remove(caller, ended);
              ended.complete(true);
            });
  }

  private <T> Turn<T> answer(Moment moment, long timeNs, Needs needs, Question<T> question) {
    Hub hub = moment.moveTo(timeNs);
    if (hub == null) {
      return Turn.of(List.of());
    }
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
      return Turn.last(List.of(question.ask(hub, timeNs)));
    } catch (Refusal refusal) {
      if (refusal.kind() != Refusal.Kind.NOT_FOUND || !needs.addSuggestions(hub)) {
        throw refusal;
      }
      moment.forget();
      return Turn.of(List.of());
    }
  }

  private List<Span> spans(Journal held, long nowNs) {
    List<Span> spans = new ArrayList<>();
    long reachedNs = Times.NONE;
    for (Span span : held.coverage(CHECKING)) {
      if (span.fromNs() < nowNs) {
        reachedNs = Math.min(span.toNs(), nowNs);
        spans.add(new Span(span.fromNs(), reachedNs, span.lack()));
      }
    }
    if (replay == null && reachedNs != Times.NONE && reachedNs < nowNs) {
      spans.add(
          new Span(reachedNs, nowNs, "the journal is not being written: see the server's log"));
    }
    return spans;
  }

  private void requireRange(long fromNs, long toNs) {
    if (fromNs == 0) {
      throw new Refusal(Refusal.Kind.INVALID, "from_ns is missing: say when the range begins");
    }
    requirePast("from_ns", fromNs);
    if (toNs != 0 && toNs < fromNs) {
      throw new Refusal(Refusal.Kind.INVALID, "to_ns is before from_ns");
    }
  }

  private long requirePast(String field, long timeNs) {
    journal();
    if (timeNs < 0) {
      throw new Refusal(Refusal.Kind.INVALID, field + " is before 1970");
    }
    long horizonNs = horizonNs();
    // Beyond a recording that is not being played, there is a hole and no future.
    if (timeNs > horizonNs && (replay == null || horizonNs < replay.toNs())) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          "%s is still to come: it is %s now, and times without a zone are UTC"
              .formatted(Times.toInstant(timeNs), Times.toInstant(horizonNs)));
    }
    return timeNs;
  }
}
