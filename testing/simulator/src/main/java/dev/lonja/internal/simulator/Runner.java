package dev.lonja.internal.simulator;

import java.io.IOException;
import java.time.Instant;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/** The simulation's one thread: it gives the venues the time, their sockets and their steps. */
final class Runner implements Runnable {
  private static final int MAX_BATCH = 256;
  private static final long BUSY_WAIT_MS = 1;
  private static final long IDLE_WAIT_MS = 5;

  private record Task(Runnable action, CompletableFuture<Void> done) {}

  private final Sockets sockets;
  private final Venues venues;
  private final Pace rate;
  private final Pace stepRate;
  private final Queue<Task> tasks = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private CompletableFuture<Void> stepped = CompletableFuture.completedFuture(null);
  private long stepsLeft;
  private volatile boolean stopping;

  Runner(SimulationOptions options, Sockets sockets) {
    this.sockets = sockets;
    this.venues = new Venues(options, clockNs(), sockets);
    this.rate = new Pace(options.eventsPerSecond, venues.nowNs());
    int limit = venues.has(Venue.INTRA) ? options.stepsPerSecond : Integer.MAX_VALUE;
    this.stepRate = new Pace(limit, venues.nowNs());
  }

  Venues venues() {
    return venues;
  }

  /** Completes when the thread has ended, exceptionally if it failed. */
  CompletableFuture<Void> stopped() {
    return stopped;
  }

  /** Runs an action on the thread; the result completes once its bytes are with the sockets. */
  CompletableFuture<Void> submit(Runnable action) {
    Task task = new Task(action, new CompletableFuture<>());
    tasks.add(task);
    sockets.wake();
    return task.done();
  }

  /** On the thread: adds steps, and returns what completes when none is left. */
  CompletableFuture<Void> step(int events) {
    if (stepped.isDone()) {
      stepped = new CompletableFuture<>();
    }
    stepsLeft += events;
    return stepped;
  }

  /** On the thread: sets how fast the markets move by themselves. */
  void rate(int eventsPerSecond) {
    rate.rate(eventsPerSecond);
  }

  void stop() {
    stopping = true;
    sockets.wake();
  }

  @Override
  public void run() {
    try (sockets) {
      boolean behind = false;
      while (!stopping) {
        boolean busy = rate.isRunning() || stepsLeft > 0;
        sockets.await(behind || !tasks.isEmpty() ? 0 : busy ? BUSY_WAIT_MS : IDLE_WAIT_MS);
        behind = turn();
      }
    } catch (IOException | RuntimeException | Error e) {
      stopped.completeExceptionally(e);
    }
    stopped.complete(null);
  }

  private boolean turn() throws IOException {
    venues.advanceTo(clockNs());
    venues.followDate();
    sockets.serve(venues);
    runTask();
    int wanted = sockets.isCongested() ? 0 : (int) Math.min(stepsLeft, MAX_BATCH);
    int byHand = stepRate.take(venues.nowNs(), wanted);
    int events = byHand + rate.take(venues.nowNs(), MAX_BATCH);
    venues.step(events);
    sockets.flush(venues);
    stepsLeft -= byHand;
    if (stepsLeft == 0) {
      stepped.complete(null);
    }
    return events >= MAX_BATCH;
  }

  private void runTask() throws IOException {
    Task task = tasks.poll();
    if (task == null) {
      return;
    }
    try {
      task.action().run();
    } catch (RuntimeException | AssertionError e) {
      task.done().completeExceptionally(e);
    }
    venues.intra().flush();
    sockets.flush(venues);
    task.done().complete(null);
  }

  private static long clockNs() {
    Instant now = Instant.now();
    return TimeUnit.SECONDS.toNanos(now.getEpochSecond()) + now.getNano();
  }
}
