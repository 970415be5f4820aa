package dev.lonja.internal.grpc;

import dev.lonja.internal.history.Grid;
import dev.lonja.internal.history.History;
import dev.lonja.internal.history.Pace;
import dev.lonja.internal.journal.Span;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.GetCoverageRequest;
import dev.lonja.v1.GetCoverageResponse;
import dev.lonja.v1.HistoryServiceGrpc;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SampleResponse;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;

/** {@code lonja.v1.HistoryService}. */
public final class HistoryService extends HistoryServiceGrpc.HistoryServiceImplBase {
  private final History history;

  HistoryService(History history) {
    this.history = history;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled here.
  public void sample(SampleRequest request, StreamObserver<SampleResponse> observer) {
    var call = (ServerCallStreamObserver<SampleResponse>) observer;
    Pace pace = new Pace(call::isReady);
    call.setOnReadyHandler(pace::onReady);
    call.setOnCancelHandler(pace::cancel);
    Grid.PointMaker<SampleResponse> maker =
        (hub, topics, timeNs) ->
            SampleResponse.newBuilder()
                .setTimeNs(timeNs)
                .addAllInstruments(
                    Queries.statesOf(topics, request.getDepth(), hub, "ask for fewer"))
                .build();
    Replies.attempt(
            () -> history.sample(gridOf(request), Admission.account(), pace, maker, call::onNext))
        .whenComplete(
            (done, failure) -> {
              if (failure == null) {
                call.onCompleted();
              } else {
                call.onError(Replies.statusOf(failure).asRuntimeException());
              }
            });
  }

  @Override
  public void getCoverage(
      GetCoverageRequest request, StreamObserver<GetCoverageResponse> observer) {
    Replies.send(
        Replies.attempt(() -> history.coverage(Admission.account()))
            .thenApply(
                spans ->
                    GetCoverageResponse.newBuilder()
                        .addAllSpans(spans.stream().map(HistoryService::toApi).toList())
                        .build()),
        observer);
  }

  public static dev.lonja.v1.Span toApi(Span span) {
    return dev.lonja.v1.Span.newBuilder()
        .setFromNs(span.fromNs())
        .setToNs(span.toNs())
        .setRecorded(span.lack() == null)
        .setReason(ApiValues.text(span.lack()))
        .build();
  }

  private static Grid.Request gridOf(SampleRequest request) {
    return new Grid.Request(
        Requests.selection(
                request.getInstrumentsList(), request.getMarketsList(), request.getDefineList())
            .seenBy(Admission.rights()),
        Formulas.of(request.getDefineList()),
        request.getFromNs(),
        request.getToNs(),
        Integer.toUnsignedLong(request.getIntervalMs()) * Times.MILLISECOND);
  }
}
