package dev.lonja.internal.grpc;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.MemoryBudget.Account;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Topics;
import dev.lonja.internal.fanout.Unmatched;
import dev.lonja.internal.history.History;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Core;
import dev.lonja.internal.runtime.CpuShare;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The threads that answer questions about the present. Each caller has its own queues, the queues
 * take turns, and the work of a call that has ended is dropped. Safe on any thread.
 */
final class QueryWorkers implements AutoCloseable {
  private static final int MAX_WAITING_QUERIES = 1024;
  private static final long PIECE_NS = Times.MILLISECOND / 4;
  private static final int STEPS_PER_CHECK = 16;
  private static final int PATIENCE_SECONDS = 35;

  /** More threads than may work at once, so that a short query need not wait for a long one. */
  private static final int MIN_THREADS = 4;

  /** A caller's streams do not wait behind its queries. */
  private record Lane(String caller, boolean ofStreams) {}

  private final Aggregator aggregator;
  private final Topics topics;
  private final CpuShare cpu;

  /** A quarter of the cores may work at once, each for a short piece. */
  private final Semaphore turns;

  private final ExecutorService threads;

  /** What waits, by its call. A lane is here for as long as it has a task on the threads. */
  private final Map<Lane, Map<Account, Runnable>> lanes = new HashMap<>();

  QueryWorkers(Aggregator aggregator) {
    this.aggregator = aggregator;
    int cores = Runtime.getRuntime().availableProcessors();
    turns = new Semaphore(Math.max(1, cores / 4), true);
    threads =
        Executors.newFixedThreadPool(
            Math.max(MIN_THREADS, cores / 2), new DefaultThreadFactory("lonja-queries", true));
    Hub hub = aggregator.ask(Core::hub).toCompletableFuture().join();
    topics = hub.topics();
    cpu = new CpuShare(hub.log().ring());
    aggregator.tell(core -> core.hub().findUnmatchedWith(this::findUnmatched));
  }

  /** Answers a query, or fails with a {@link Refusal} if too many of the caller's are waiting. */
  <T> CompletionStage<T> ask(Account account, Function<Query, T> question) {
    return submit(new Lane(account.caller(), false), account, question);
  }

  /**
   * Opens or changes a stream on the core thread, where each caller has one such step at a time.
   */
  <T> CompletionStage<T> askForStream(Account account, Function<Core, T> step) {
    return submit(new Lane(account.caller(), true), account, work -> work.onCore(step));
  }

  @Override
  public synchronized void close() {
    threads.shutdownNow();
  }

  private CompletionStage<List<Unmatched>> findUnmatched(Subscriber stream, Selection selection) {
    return topics.isQuickToMatch(selection)
        ? CompletableFuture.completedFuture(topics.unmatchedWithMarkets(selection))
        : submit(
            new Lane(stream.account().caller(), true),
            stream.account(),
            work -> work.topics().unmatchedWithMarkets(selection));
  }

  /** The question replaces any that is still waiting for the same call. */
  private synchronized <T> CompletionStage<T> submit(
      Lane lane, Account account, Function<? super Work, T> question) {
    if (threads.isShutdown()) {
      return CompletableFuture.failedFuture(
          new Refusal(Refusal.Kind.UNAVAILABLE, "the server is stopping: ask again, or elsewhere"));
    }
    Map<Account, Runnable> waiting = lanes.get(lane);
    if (waiting == null) {
      waiting = new LinkedHashMap<>();
      lanes.put(lane, waiting);
      threads.execute(() -> runNext(lane));
    }
    waiting.keySet().removeIf(Account::isClosed);
    if (!lane.ofStreams && waiting.size() >= MAX_WAITING_QUERIES) {
      return CompletableFuture.failedFuture(
          new Refusal(
              Refusal.Kind.LIMIT,
              MAX_WAITING_QUERIES
                  + " queries of "
                  + lane.caller
                  + " are waiting: ask fewer at once"));
    }
    CompletableFuture<T> answer = new CompletableFuture<>();
    waiting.put(account, () -> new Work(account).run(question, answer));
    return answer;
  }

  private void runNext(Lane lane) {
    Runnable work = takeFirst(lane);
    if (work == null) {
      return;
    }
    try {
      work.run();
    } finally {
      synchronized (this) {
        if (!threads.isShutdown()) {
          threads.execute(() -> runNext(lane));
        }
      }
    }
  }

  private synchronized @Nullable Runnable takeFirst(Lane lane) {
    Map<Account, Runnable> waiting = requireNonNull(lanes.get(lane));
    if (waiting.isEmpty()) {
      lanes.remove(lane);
      return null;
    }
    return waiting.remove(waiting.keySet().iterator().next());
  }

  private final class Work implements Query {
    private final Account account;
    private long startNs;
    private long startThreadNs;
    private int steps;

    Work(Account account) {
      this.account = account;
    }

    /** The reply is encoded as the answer completes, so that work is within the turn too. */
    <T> void run(Function<? super Work, T> question, CompletableFuture<T> answer) {
      beginTurn();
      try {
        account.requireOpen();
        answer.complete(question.apply(this));
      } catch (RuntimeException e) {
        answer.completeExceptionally(e);
      } finally {
        endTurn();
      }
    }

    @Override
    public Topics topics() {
      return topics.pacedBy(this::step);
    }

    @Override
    public Account account() {
      return account;
    }

    @Override
    public void step() {
      if (++steps % STEPS_PER_CHECK == 0) {
        account.requireOpen();
        if (System.nanoTime() - startNs > PIECE_NS) {
          endTurn();
          beginTurn();
        }
      }
    }

    @Override
    public <T> T onHub(History.Question<T> step) {
      return onCore(core -> step.ask(core.hub(), core.nowNs()));
    }

    <T> T onCore(Function<Core, T> step) {
      endTurn();
      try {
        return aggregator
            .ask(core -> timed(step, core))
            .toCompletableFuture()
            .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS)
            .join();
      } finally {
        beginTurn();
      }
    }

    private void beginTurn() {
      turns.acquireUninterruptibly();
      LockSupport.parkNanos(cpu.restNs());
      startNs = System.nanoTime();
      startThreadNs = CpuShare.threadNs();
    }

    private void endTurn() {
      cpu.spendSince(startThreadNs);
      turns.release();
    }

    private <T> T timed(Function<Core, T> step, Core core) {
      long beforeNs = System.nanoTime();
      try {
        account.requireOpen();
        return step.apply(core);
      } finally {
        cpu.spend(System.nanoTime() - beforeNs);
      }
    }
  }
}
