package dev.lonja.internal.ingest;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.settings.Endpoint;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * What the actors run on: one thread with a clock, timers and links. The {@link Loop} is the real
 * platform. The seeded fault tests run the same actors on a virtual one.
 */
public abstract class Platform {
  @SuppressWarnings("FutureReturnValueIgnored") // A late task finds that it has nothing to do.
  private final Turns turns = new Turns(this::schedule);

  private final SpacedLogons logons = new SpacedLogons();

  /** The thread of the actors. */
  public abstract Executor thread();

  /**
   * Runs a task once on the thread, after the links have had their turn. It allocates nothing, and
   * any thread may call it. Each caller has at most one task waiting, which must not throw.
   */
  public abstract void afterReads(Runnable task);

  /** For name lookups and files. Each caller has at most one task there per link or file. */
  public abstract Executor blocking();

  /** UTC nanoseconds that never go back. For the platform's thread only. */
  public abstract long nowNs();

  /** About {@link #nowNs}. It may step back a little, and any thread may call it. */
  public final long nowNsOnAnyThread() {
    return System.nanoTime() + clockOffsetNs();
  }

  /** Settings of the actor system that take the place of Lonja's own. */
  public Config actorSettings() {
    return ConfigFactory.empty();
  }

  /** How far {@link #nowNs} is ahead of the monotonic clock. It changes when the clock is set. */
  protected abstract long clockOffsetNs();

  /** Runs an action on the thread after a wait, and after the links have had their turn. */
  protected abstract Future<?> schedule(Runnable action, long waitNs);

  /** A TCP link that is not open yet. */
  protected abstract Link tcp(Endpoint endpoint, @Nullable Tls tls, Link.Listener listener);

  /** A UDP link that is not open yet. */
  protected abstract Link udp(UdpLine line, Link.Listener listener);

  final Turns turns() {
    return turns;
  }

  final SpacedLogons logons() {
    return logons;
  }
}
