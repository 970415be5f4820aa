package dev.lonja.internal.history;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.runtime.Aggregator;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.pekko.NotUsed;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.BootstrapSetup;
import org.apache.pekko.japi.Pair;
import org.apache.pekko.stream.OverflowStrategy;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.stream.javadsl.Source;
import org.jspecify.annotations.Nullable;
import scala.concurrent.ExecutionContext;

/**
 * The threads on which the past is read, apart from the live path, and the streams that carry it at
 * each reader's pace. Nothing is started until it is needed. Thread-safe.
 */
public final class Readers implements Executor, AutoCloseable {
  private static final int THREADS = 2;
  private static final int READ_AHEAD = 2;
  private static final Duration HEARTBEAT = Duration.ofMillis(200);

  private final ExecutorService reading =
      Executors.newFixedThreadPool(THREADS, new DefaultThreadFactory("lonja-history", true));

  /** The streams' own thread never reads, so that heartbeats go out during a long search. */
  private final ExecutorService carrying =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("lonja-history-streams", true));

  /** Encodes what has been read while more is read. No search waits before it. */
  private final ExecutorService encoding =
      Executors.newSingleThreadExecutor(new DefaultThreadFactory("lonja-history-encoding", true));

  private @Nullable CompletableFuture<ActorSystem> system;

  /** Runs a task that may block. Those who call it bound how many they have waiting. */
  @Override
  public void execute(Runnable task) {
    reading.execute(task);
  }

  /** For short tasks that never block, one for each stream at a time. */
  public Executor encoding() {
    return encoding;
  }

  /**
   * Carries items from one asynchronous function to another, a few ahead of the second.
   *
   * @param next gives nothing at the end
   * @param heartbeat is put in when no item has come for a while, unless it is null
   * @param send fails to end the stream early
   */
  public <T> CompletionStage<?> carry(
      Supplier<CompletionStage<Optional<T>>> next,
      @Nullable T heartbeat,
      Function<T, CompletionStage<Boolean>> send) {
    return system()
        .thenComposeAsync(
            actors -> {
              Source<T, NotUsed> items =
                  Source.<Boolean, T>unfoldAsync(
                          true,
                          on -> next.get().thenApply(item -> item.map(i -> Pair.create(on, i))))
                      .buffer(READ_AHEAD, OverflowStrategy.backpressure());
              return (heartbeat == null ? items : items.keepAlive(HEARTBEAT, () -> heartbeat))
                  .mapAsync(1, send::apply)
                  .runWith(Sink.ignore(), actors);
            },
            reading);
  }

  /** Loads what the first stream would otherwise wait for. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure would meet that stream too.
  public void warmUp() {
    carry(
        () -> CompletableFuture.completedFuture(Optional.empty()),
        true,
        CompletableFuture::completedFuture);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The threads are daemons, and nobody waits.
  public synchronized void close() {
    CompletionStage<?> stopped =
        system == null
            ? CompletableFuture.completedFuture(true)
            : system.thenCompose(
                actors -> {
                  actors.terminate();
                  return actors.getWhenTerminated();
                });
    stopped.whenComplete(
        (done, failure) -> {
          carrying.shutdown();
          reading.shutdown();
          encoding.shutdown();
        });
  }

  private synchronized CompletableFuture<ActorSystem> system() {
    if (system == null) {
      system =
          CompletableFuture.supplyAsync(
              () ->
                  ActorSystem.create(
                      "history",
                      BootstrapSetup.create(
                              ConfigFactory.parseResources(Aggregator.class, "pekko.conf")
                                  .withFallback(ConfigFactory.defaultReference()))
                          .withDefaultExecutionContext(ExecutionContext.fromExecutor(carrying))),
              reading);
    }
    return system;
  }
}
