package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Span;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.GetCoverageRequest;
import dev.lonja.v1.GetCoverageResponse;
import dev.lonja.v1.HistoryServiceGrpc;
import dev.lonja.v1.SampleRequest;
import dev.lonja.v1.SampleResponse;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.time.Duration;

/** {@code lonja.v1.HistoryService}. */
public final class HistoryService extends HistoryServiceGrpc.HistoryServiceImplBase {
  /** How long one call looks for damage. What it has looked at is not looked at again. */
  private static final Duration CHECKING = Duration.ofSeconds(1);

  private final History history;

  HistoryService(History history) {
    this.history = history;
  }

  @Override
  public void sample(SampleRequest request, StreamObserver<SampleResponse> observer) {
    try {
      var call = (ServerCallStreamObserver<SampleResponse>) observer;
      history.run(new SampleCall(history, request, Admission.rights(), call), false);
    } catch (RuntimeException e) {
      observer.onError(Replies.statusOf(e).asRuntimeException());
    }
  }

  @Override
  public void getCoverage(
      GetCoverageRequest request, StreamObserver<GetCoverageResponse> observer) {
    try {
      Journal journal = history.journal();
      long nowNs = history.horizonNs();
      boolean live = history.replay() == null;
      Replies.send(history.offLoop(nowNs, () -> coverage(journal, nowNs, live)), observer);
    } catch (Refusal refusal) {
      observer.onError(Replies.statusOf(refusal).asRuntimeException());
    }
  }

  public static dev.lonja.v1.Span toApi(Span span) {
    return dev.lonja.v1.Span.newBuilder()
        .setFromNs(span.fromNs())
        .setToNs(span.toNs())
        .setRecorded(span.lack() == null)
        .setReason(ApiValues.text(span.lack()))
        .build();
  }

  private static GetCoverageResponse coverage(Journal journal, long nowNs, boolean live) {
    GetCoverageResponse.Builder response = GetCoverageResponse.newBuilder();
    long reachedNs = Times.NONE;
    for (Span span : journal.coverage(CHECKING)) {
      if (span.fromNs() < nowNs) {
        reachedNs = Math.min(span.toNs(), nowNs);
        response.addSpans(toApi(new Span(span.fromNs(), reachedNs, span.lack())));
      }
    }
    if (live && reachedNs != Times.NONE && reachedNs < nowNs) {
      String why = "the journal is not being written: see the server's log";
      response.addSpans(toApi(new Span(reachedNs, nowNs, why)));
    }
    return response.build();
  }
}
