package dev.lonja.internal.runtime;

import dev.lonja.internal.fanout.SubscriberLoop;
import dev.lonja.internal.model.Times;
import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link SubscriberLoop} on an event loop, a slice at a time between the turns of its
 * sockets.
 */
final class SubscriberThread {
  private final SubscriberLoop loop;
  private final EventLoop thread;
  private final LongSupplier clock;
  private final Consumer<RuntimeException> onFault;
  private final AtomicBoolean asked = new AtomicBoolean();
  private final Runnable work = this::work;
  private final Runnable ring = this::ring;
  private @Nullable Future<?> alarm;
  private long alarmNs = Times.NEVER;

  private SubscriberThread(
      SubscriberLoop loop,
      EventLoop thread,
      LongSupplier clock,
      Consumer<RuntimeException> onFault) {
    this.loop = loop;
    this.thread = thread;
    this.clock = clock;
    this.onFault = onFault;
  }

  /**
   * Begins to serve the streams whose outlets name the loop.
   *
   * @param clock the hub's time, which must be safe to read on this thread
   * @param onFault stops the server, because no stream of a loop that has failed can be trusted
   */
  static void start(
      SubscriberLoop loop,
      EventLoop thread,
      LongSupplier clock,
      Consumer<RuntimeException> onFault) {
    loop.wakeWith(new SubscriberThread(loop, thread, clock, onFault)::wake);
  }

  private void wake() {
    if (!asked.get() && !asked.getAndSet(true)) {
      try {
        thread.execute(work);
      } catch (RejectedExecutionException e) {
        // The thread has stopped, and its connections are closed.
      }
    }
  }

  private void work() {
    asked.set(false);
    long nowNs = clock.getAsLong();
    try {
      loop.work(nowNs);
    } catch (RuntimeException e) {
      asked.set(true);
      onFault.accept(e);
      return;
    }
    // A timer rings only after the sockets have had their turn. A plain task would not wait.
    long nextNs = loop.hasWork() ? nowNs : loop.nextWakeNs();
    if (nextNs < alarmNs) {
      if (alarm != null) {
        alarm.cancel(false);
      }
      alarmNs = nextNs;
      alarm = thread.schedule(ring, nextNs - nowNs, TimeUnit.NANOSECONDS);
    }
  }

  private void ring() {
    alarm = null;
    alarmNs = Times.NEVER;
    work();
  }
}
