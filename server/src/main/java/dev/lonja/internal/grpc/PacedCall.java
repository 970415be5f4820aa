package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The loop's end of a stream that is read elsewhere: it runs one errand at a time, each when the
 * call can take more. Only {@link #submit} may be called off the loop.
 */
final class PacedCall {
  private final Executor loop;
  private final BooleanSupplier ready;
  private @Nullable Runnable errand;
  private CompletableFuture<Boolean> done = new CompletableFuture<>();
  private volatile boolean ended;

  PacedCall(Executor loop, BooleanSupplier ready) {
    this.loop = loop;
    this.ready = ready;
  }

  /** Completes when the errand has been run, and fails if it never will be. */
  CompletionStage<Boolean> submit(Runnable next) {
    CompletableFuture<Boolean> outcome = new CompletableFuture<>();
    loop.execute(
        () -> {
          errand = next;
          done = outcome;
          onReady();
        });
    return outcome;
  }

  void onReady() {
    Runnable due = errand;
    if (due == null || !(ended || ready.getAsBoolean())) {
      return;
    }
    errand = null;
    try {
      requireOpen();
      due.run();
      done.complete(true);
    } catch (RuntimeException e) {
      done.completeExceptionally(e);
    }
  }

  void end() {
    ended = true;
    onReady();
  }

  boolean hasEnded() {
    return ended;
  }

  void requireOpen() {
    if (ended) {
      throw new Refusal(Refusal.Kind.UNAVAILABLE, "the stream has ended");
    }
  }
}
