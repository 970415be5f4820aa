package dev.lonja.internal.cli;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The request, by SIGTERM or SIGINT, that a long command end in good order. Thread-safe. */
final class Stop {
  private final CompletableFuture<Boolean> requested = new CompletableFuture<>();
  private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
  private final boolean bySignal;

  private Stop(boolean bySignal) {
    this.bySignal = bySignal;
  }

  static Stop bySignal() {
    return new Stop(true);
  }

  /** One that only {@link #request} sets off. */
  static Stop byRequest() {
    return new Stop(false);
  }

  /**
   * From now on a signal asks the command to end, and the process exits with the command's code. If
   * the command is still running after the grace, it exits with 1.
   */
  void listen(Duration grace) {
    if (bySignal) {
      Runtime.getRuntime().addShutdownHook(new Thread(() -> onShutdown(grace), "lonja-stop"));
    }
  }

  void request() {
    requested.complete(true);
  }

  boolean isRequested() {
    return requested.isDone();
  }

  void await() {
    requested.join();
  }

  /** Waits for the request, or for something else to end in any way. */
  void awaitOr(CompletableFuture<?> other) {
    CompletableFuture.anyOf(requested, other).handle((result, fault) -> true).join();
  }

  /** Ends the process. */
  void exit(int code) {
    exitCode.complete(code);
    System.exit(code);
  }

  /** Once a signal has begun the shutdown, only a halt can choose the exit code. */
  private void onShutdown(Duration grace) {
    if (!exitCode.isDone()) {
      request();
      long graceNs = grace.toNanos();
      int code = exitCode.completeOnTimeout(Failure.RUNTIME, graceNs, TimeUnit.NANOSECONDS).join();
      Runtime.getRuntime().halt(code);
    }
  }
}
