package dev.lonja.internal.drill;

import com.typesafe.config.Config;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import org.apache.pekko.actor.AbstractScheduler;
import org.apache.pekko.actor.Cancellable;
import org.apache.pekko.event.LoggingAdapter;
import scala.concurrent.ExecutionContext;
import scala.concurrent.duration.FiniteDuration;

/** Pekko's timers on the virtual clock. The pause before a connector's restart is one of them. */
public final class VirtualScheduler extends AbstractScheduler {
  /** Pekko makes its scheduler by name, so the platform cannot be an argument. */
  private static final ThreadLocal<VirtualPlatform> STARTING = new ThreadLocal<>();

  private final VirtualPlatform platform = STARTING.get();

  public VirtualScheduler(Config config, LoggingAdapter log, ThreadFactory threads) {}

  /** Makes an actor system whose timers run on the platform. */
  static <T> T on(VirtualPlatform platform, Supplier<T> maker) {
    STARTING.set(platform);
    try {
      return maker.get();
    } finally {
      STARTING.remove();
    }
  }

  @Override
  public Cancellable scheduleOnce(FiniteDuration delay, Runnable task, ExecutionContext executor) {
    Future<?> pending = platform.schedule(() -> executor.execute(task), delay.toNanos());
    return new Cancellable() {
      @Override
      public boolean cancel() {
        return pending.cancel(false);
      }

      @Override
      public boolean isCancelled() {
        return pending.isCancelled();
      }
    };
  }

  @Override
  @SuppressWarnings("deprecation") // Pekko requires it of every scheduler.
  public Cancellable schedule(
      FiniteDuration delay, FiniteDuration interval, Runnable task, ExecutionContext executor) {
    throw new UnsupportedOperationException("Lonja's actors use no repeating timer");
  }

  @Override
  public double maxFrequency() {
    return 1_000;
  }
}
