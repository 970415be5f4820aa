package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Refusal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.pekko.NotUsed;
import org.apache.pekko.stream.KillSwitches;
import org.apache.pekko.stream.SharedKillSwitch;
import org.apache.pekko.stream.javadsl.Source;

/** Holds a stream from the past to the pace of its client, and ends the stream with its call. */
public final class Pace {
  /** Completes when the call has ended. */
  final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();

  private final BooleanSupplier isReady;
  private final SharedKillSwitch killSwitch = KillSwitches.shared("call");
  private volatile CompletableFuture<Boolean> ready = new CompletableFuture<>();

  /** Any thread may ask whether the call can take more. */
  public Pace(BooleanSupplier isReady) {
    this.isReady = isReady;
  }

  /** The call can take more. Any thread may say so. */
  public void onReady() {
    ready.complete(true);
  }

  /** The call has ended. Any thread may say so. */
  public void cancel() {
    cancelled.complete(true);
    killSwitch.abort(ended());
  }

  static Refusal ended() {
    return new Refusal(Refusal.Kind.UNAVAILABLE, "the call has ended");
  }

  /** Sends each item once the call can take more. */
  <T> Source<Boolean, NotUsed> send(Source<T, NotUsed> items, Consumer<T> sender) {
    return items
        // mapAsync would ask about the next item before this item has been sent.
        .flatMapConcat(
            item ->
                Source.completionStage(whenReady())
                    .map(
                        unused -> {
                          sender.accept(item);
                          return true;
                        }))
        .via(killSwitch.flow());
  }

  private CompletionStage<Boolean> whenReady() {
    CompletableFuture<Boolean> next = new CompletableFuture<>();
    ready = next;
    if (isReady.getAsBoolean()) {
      next.complete(true);
    }
    return next;
  }
}
