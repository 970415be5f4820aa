package dev.lonja.internal.ingest;

import dev.lonja.internal.model.Times;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** One timer on the loop, exact to the millisecond, which the actor system's scheduler is not. */
public final class Alarm {
  /** A long wait is cut short and begun again, in case the clock has stepped meanwhile. */
  private static final long LONGEST_WAIT_NS = 10 * Times.SECOND;

  private final Platform loop;
  private final Runnable action;
  private @Nullable Future<?> pending;

  public Alarm(Platform loop, Runnable action) {
    this.loop = loop;
    this.action = action;
  }

  /** Runs the action at this time, in place of any time set before. */
  public void set(long timeNs) {
    cancel();
    long waitNs = timeNs - loop.nowNs();
    Runnable next = waitNs > LONGEST_WAIT_NS ? () -> set(timeNs) : action;
    pending = loop.schedule(next, Math.min(waitNs, LONGEST_WAIT_NS));
  }

  public void cancel() {
    if (pending != null) {
      pending.cancel(false);
      pending = null;
    }
  }
}
