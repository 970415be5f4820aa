package dev.lonja.internal.runtime;

import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.ingest.Alarm;
import dev.lonja.internal.ingest.Platform;
import dev.lonja.internal.model.Times;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/**
 * Owns the engine and the hub, on the core thread. A batch goes to the engine at once. Once the
 * sockets have been read, one bounded slice does the engine's other work, runs requests and sends
 * to subscribers. So frames grow with the load, and nothing waits when there is none.
 */
final class Consolidator {
  private static final int MAX_WAITING = 10_000;

  /** How long requests may run before feeds and streams get a turn, however many are waiting. */
  private static final long REQUESTS_SLICE_NS = Times.MILLISECOND;

  private final Platform loop;
  private final Engine engine;
  private final Hub hub;
  private final Consumer<Throwable> onFault;
  private final Alarm alarm;
  private final Runnable slice = this::slice;
  private final AtomicBoolean sliceAsked = new AtomicBoolean();
  private final Queue<Consumer<Core>> requests = new ConcurrentLinkedQueue<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private long alarmNs = Times.NEVER;
  private volatile boolean stopped;

  /** After a fault of the engine, the hub or a request, it stops and tells {@code onFault}. */
  Consolidator(Platform loop, Engine engine, Hub hub, Consumer<Throwable> onFault) {
    this.loop = loop;
    this.engine = engine;
    this.hub = hub;
    this.onFault = onFault;
    alarm = new Alarm(loop, this::onAlarm);
  }

  /** It never throws, so that a fault of the engine is not taken for one of the connector. */
  void deliver(Batch batch) {
    if (stopped) {
      return;
    }
    try {
      engine.accept(batch);
      wake();
    } catch (RuntimeException | Error e) {
      fail(e);
    }
  }

  /**
   * Any thread may call it. A request waits while books are being told of a failure, so it never
   * sees one of them as live.
   */
  void request(Consumer<Core> request) {
    if (!stopped) {
      requests.add(request);
      waiting.incrementAndGet();
      wake();
    }
  }

  /** Asks for a slice. Any thread may call it. */
  void wake() {
    if (!sliceAsked.get() && !sliceAsked.getAndSet(true)) {
      loop.afterReads(slice);
    }
  }

  void stop() {
    stopped = true;
    alarm.cancel();
  }

  private void slice() {
    if (stopped) {
      return;
    }
    sliceAsked.set(false);
    try {
      long nowNs = loop.nowNs();
      if (nowNs >= engine.nextWakeNs()) {
        engine.onTime(nowNs);
      }
      if (waiting.get() > MAX_WAITING) {
        engine.settle(nowNs);
      } else if (engine.hasWork()) {
        engine.work(nowNs);
      }
      nowNs = runRequests(nowNs);
      hub.flush(nowNs);
      planNextSlice(nowNs);
    } catch (RuntimeException | Error e) {
      fail(e);
    }
  }

  /** Runs some of the requests that are waiting, and returns the time at which they were done. */
  private long runRequests(long startNs) {
    long nowNs = startNs;
    for (int due = waiting.get(); due > 0 && !engine.hasWork(); due--) {
      if (nowNs - startNs >= REQUESTS_SLICE_NS && due <= MAX_WAITING) {
        break;
      }
      waiting.decrementAndGet();
      requests.remove().accept(new Core(engine, hub, nowNs));
      nowNs = loop.nowNs();
    }
    return nowNs;
  }

  private void planNextSlice(long nowNs) {
    long nextNs = Math.min(engine.nextWakeNs(), hub.nextWakeNs());
    if (nextNs <= nowNs || engine.hasWork() || hub.hasWork() || waiting.get() > 0) {
      wake();
    } else if (nextNs < alarmNs) {
      alarmNs = nextNs;
      alarm.set(nextNs);
    }
  }

  private void onAlarm() {
    alarmNs = Times.NEVER;
    wake();
  }

  private void fail(Throwable fault) {
    stop();
    onFault.accept(fault);
  }
}
