package dev.lonja.internal.history;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.runtime.Aggregator;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.apache.pekko.NotUsed;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.japi.Pair;
import org.apache.pekko.stream.Attributes;
import org.apache.pekko.stream.javadsl.Keep;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.stream.javadsl.Source;
import org.jspecify.annotations.Nullable;

/**
 * Runs history's streams, apart from the live path. Turns of reading run on one pool of threads,
 * which may wait for the disk. What follows them runs on another, so that encoding overlaps with
 * reading, and heartbeats go out during a long search. Nothing starts until it is needed.
 * Thread-safe.
 */
final class Readers implements AutoCloseable {
  private static final String READING = "reading";

  /** How many turns may wait between the two pools. */
  private static final Attributes READ_AHEAD = Attributes.inputBuffer(2, 2);

  private @Nullable CompletableFuture<ActorSystem> system;
  private volatile boolean closed;

  /** The items of each turn that has any. A turn is taken only when there is demand. */
  static <T> Source<List<T>, NotUsed> turns(CompletionStage<?> after, Supplier<Turn<T>> next) {
    return Source.<Turn<T>, List<T>>unfoldAsync(Turn.waitingFor(after), last -> follow(last, next))
        .filter(items -> !items.isEmpty())
        .async(READING, 1);
  }

  /** Runs a source to its end, and gives its last item, if it had any. */
  <T> CompletionStage<Optional<T>> run(Source<T, ?> source) {
    return system()
        .thenCompose(
            actors ->
                CompletableFuture.supplyAsync(
                    () ->
                        source
                            .toMat(Sink.<T>lastOption(), Keep.right())
                            .withAttributes(READ_AHEAD)
                            .run(actors),
                    actors.dispatcher()))
        .thenCompose(result -> result)
        .exceptionallyCompose(
            failure -> CompletableFuture.failedFuture(closed ? stopping() : failure));
  }

  /** Runs a short task on a thread that may block. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for the task.
  void execute(Runnable task) {
    system().thenAccept(actors -> actors.dispatchers().lookup(READING).execute(task));
  }

  /** Ends every stream with a reason to try again. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The threads are daemons, and nobody waits.
  public synchronized void close() {
    closed = true;
    if (system == null) {
      system = CompletableFuture.failedFuture(stopping());
    }
    system.thenAccept(ActorSystem::terminate);
  }

  /** The end of a pause is a turn without items, so that every real turn is on a reading thread. */
  private static <T> CompletionStage<Optional<Pair<Turn<T>, List<T>>>> follow(
      Turn<T> last, Supplier<Turn<T>> next) {
    if (last.isLast()) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    CompletableFuture<?> pause = last.pause().toCompletableFuture();
    if (!pause.isDone() || pause.isCompletedExceptionally()) {
      return pause.thenApply(over -> carry(Turn.<T>of(List.of())));
    }
    return CompletableFuture.completedFuture(carry(next.get()));
  }

  private static <T> Optional<Pair<Turn<T>, List<T>>> carry(Turn<T> turn) {
    return Optional.of(Pair.create(turn, turn.items()));
  }

  private static Refusal stopping() {
    return new Refusal(
        Refusal.Kind.UNAVAILABLE, "the server is stopping: subscribe again, here or elsewhere");
  }

  private synchronized CompletableFuture<ActorSystem> system() {
    if (system == null) {
      system =
          CompletableFuture.supplyAsync(
              () ->
                  ActorSystem.create(
                      "lonja-history",
                      ConfigFactory.parseResources(Readers.class, "pekko.conf")
                          .withFallback(
                              ConfigFactory.parseResources(Aggregator.class, "pekko.conf"))
                          .withFallback(ConfigFactory.defaultReference())),
              task -> new DefaultThreadFactory("lonja-history", true).newThread(task).start());
    }
    return system;
  }
}
