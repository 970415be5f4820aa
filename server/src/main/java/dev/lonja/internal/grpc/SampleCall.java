package dev.lonja.internal.grpc;

import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.cross.Scope;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.history.Playback;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SampleResponse;
import io.grpc.stub.ServerCallStreamObserver;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One {@code Sample} call: a playback that is stopped at each point of a grid. */
final class SampleCall implements History.Reader {
  private static final long MAX_POINTS = 10_000_000;
  private static final int POINTS_PER_TURN = 64;

  /** Between points further apart, it is quicker to begin again from a full state. */
  private static final int MOST_STEPS = 200_000;

  private final History history;
  private final SampleRequest request;
  private final ServerCallStreamObserver<SampleResponse> call;
  private final PacedCall pace;
  private final Selection selection;
  private final Map<InstrumentId, Formula> formulas;
  private final long intervalNs;
  private final long toNs;
  private final CompletionStage<?> written;
  private @Nullable Playback playback;
  private List<Topic> defined = List.of();
  private long nextNs;

  /**
   * The steps of this turn, which ends early so that a sparse grid keeps no other reader waiting.
   */
  private int steps;

  SampleCall(
      History history,
      SampleRequest request,
      Rights rights,
      ServerCallStreamObserver<SampleResponse> call) {
    this.history = history;
    this.request = request;
    this.call = call;
    history.requireRange(request.getFromNs(), request.getToNs());
    selection =
        Requests.selection(
                request.getInstrumentsList(), request.getMarketsList(), request.getDefineList())
            .seenBy(rights);
    formulas = Formulas.of(request.getDefineList());
    intervalNs = Integer.toUnsignedLong(request.getIntervalMs()) * Times.MILLISECOND;
    nextNs = request.getFromNs();
    toNs = Math.min(request.getToNs() == 0 ? Times.NEVER : request.getToNs(), history.horizonNs());
    if (intervalNs == 0) {
      throw Requests.invalid("interval_ms is missing: say how far apart the points are");
    }
    if ((toNs - nextNs - 1) / intervalNs >= MAX_POINTS) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "a grid has at most 10,000,000 points: shorten the range, or lengthen the interval");
    }
    written = history.written(toNs);
    pace = new PacedCall(history.loop(), call::isReady);
    call.setOnReadyHandler(pace::onReady);
    call.setOnCancelHandler(pace::end);
  }

  @Override
  public CompletionStage<?> start() {
    return history
        .readers()
        .carry(
            () -> written.thenApplyAsync(unused -> next(), history.readers()), null, pace::submit);
  }

  @Override
  public void end(@Nullable Throwable failure) {
    boolean cancelled = pace.hasEnded();
    pace.end();
    history.readers().execute(this::closePlayback);
    if (cancelled) {
      return;
    }
    if (failure == null) {
      call.onCompleted();
    } else {
      call.onError(Replies.statusOf(failure).asRuntimeException());
    }
  }

  private synchronized Optional<Runnable> next() {
    pace.requireOpen();
    List<SampleResponse> points = new ArrayList<>();
    steps = 0;
    for (int size = 0;
        nextNs < toNs && size < POINTS_PER_TURN && steps < MOST_STEPS;
        nextNs += intervalNs) {
      SampleResponse point = pointAt(nextNs);
      size += 1 + point.getInstrumentsCount() / 4;
      points.add(point);
    }
    return points.isEmpty() ? Optional.empty() : Optional.of(() -> points.forEach(call::onNext));
  }

  private SampleResponse pointAt(long timeNs) {
    Hub hub = moveTo(timeNs).hub();
    List<Topic> topics = new ArrayList<>(hub.topics().matching(selection));
    topics.addAll(defined);
    topics.sort(Comparator.comparing(Topic::id));
    return SampleResponse.newBuilder()
        .setTimeNs(timeNs)
        .addAllInstruments(Queries.statesOf(topics, request.getDepth(), hub, "ask for fewer"))
        .build();
  }

  private Playback moveTo(long timeNs) {
    for (int i = 0; playback != null && i < MOST_STEPS; i++) {
      steps++;
      boolean inHole = playback.hole() != null;
      if (!playback.step(timeNs)) {
        return playback;
      }
      if (inHole && playback.hole() == null) {
        // It would go on showing the instruments that ended within the hole.
        break;
      }
    }
    closePlayback();
    Predicate<InstrumentId> wanted = formulas.isEmpty() ? selection::matches : any -> true;
    playback =
        Playback.asOf(history.journal(), timeNs, new Reading.Filter(wanted, Reading.States.ALL));
    if (!formulas.isEmpty()) {
      Scope scope = Cross.on(playback.hub()).newScope();
      scope.define(formulas, selection.rights(), timeNs);
      defined = scope.topics();
    }
    return playback;
  }

  private synchronized void closePlayback() {
    if (playback != null) {
      playback.close();
    }
  }
}
