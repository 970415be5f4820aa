package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Refusal;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Turns outcomes into gRPC replies and statuses. */
final class Replies {
  private Replies() {}

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled here.
  static <T> void send(CompletionStage<T> outcome, StreamObserver<T> observer) {
    outcome.whenComplete(
        (reply, failure) -> {
          if (failure != null) {
            observer.onError(statusOf(failure).asRuntimeException());
          } else {
            observer.onNext(reply);
            observer.onCompleted();
          }
        });
  }

  /** The outcome of an action, which may also throw at once. */
  static <T> CompletionStage<T> attempt(Supplier<CompletionStage<T>> action) {
    try {
      return action.get();
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  static Status statusOf(Throwable failure) {
    if (failure instanceof CompletionException && failure.getCause() != null) {
      return statusOf(failure.getCause());
    }
    if (failure instanceof StatusRuntimeException ready) {
      return ready.getStatus();
    }
    if (failure instanceof Refusal refusal) {
      Status status =
          switch (refusal.kind()) {
            case INVALID -> Status.INVALID_ARGUMENT;
            case NOT_FOUND -> Status.NOT_FOUND;
            case NOT_APPLICABLE -> Status.FAILED_PRECONDITION;
            case UNAUTHENTICATED -> Status.UNAUTHENTICATED;
            case DENIED -> Status.PERMISSION_DENIED;
            case LIMIT -> Status.RESOURCE_EXHAUSTED;
            case UNAVAILABLE -> Status.UNAVAILABLE;
          };
      return status.withDescription(refusal.getMessage());
    }
    if (failure instanceof TimeoutException) {
      return Status.UNAVAILABLE.withDescription(
          "the server did not get to this in time: try again");
    }
    LoggerFactory.getLogger("grpc").error("a request failed through a fault in Lonja", failure);
    return Status.INTERNAL.withDescription("a fault in Lonja: the server's log has the details");
  }
}
