package dev.lonja.internal.drill;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.ingest.Link;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.Platform;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One life of Lonja's process on the virtual clock and network. Its thread is busy for seeded
 * moments, so reads gather before a slice of sending, and come between the slices of the engine's
 * work.
 */
final class VirtualPlatform extends Platform {
  static final long LONGEST_BUSY_NS = 200_000;

  private static final long DISK_NS = 3 * Times.MILLISECOND;
  private static final Config ACTORS =
      ConfigFactory.parseString(
          """
          pekko.scheduler.implementation = "%s"
          pekko.actor.internal-dispatcher = "pekko.actor.default-dispatcher"
          """
              .formatted(VirtualScheduler.class.getName()));

  /** How far this machine's wall clock has been set forward. */
  long wallClockAheadNs;

  private final VirtualClock clock;
  private final VirtualNetwork network;
  private final Random random;
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private final Set<VirtualLink> links = new LinkedHashSet<>();
  private boolean starting;
  private boolean awake;
  private boolean dead;

  VirtualPlatform(VirtualClock clock, VirtualNetwork network, Random random) {
    this.clock = clock;
    this.network = network;
    this.random = random;
  }

  /** Makes an actor system. Its maker waits for the actors, so meanwhile tasks run at once. */
  <T> T start(Supplier<T> maker) {
    starting = true;
    try {
      return VirtualScheduler.on(this, maker);
    } finally {
      starting = false;
    }
  }

  /** Ends the process without a word, as {@code kill -9} does. */
  void kill() {
    dead = true;
    List.copyOf(links).forEach(Link::close);
  }

  @Override
  public Executor thread() {
    return task -> {
      tasks.add(task);
      if (!awake) {
        awake = true;
        if (starting) {
          runTasks();
        } else {
          after(random.nextLong(LONGEST_BUSY_NS), this::runTasks);
        }
      }
    };
  }

  @Override
  public void afterReads(Runnable task) {
    after(random.nextLong(LONGEST_BUSY_NS), task);
  }

  @Override
  public Executor blocking() {
    return task -> after(DISK_NS, task);
  }

  @Override
  public long nowNs() {
    return clock.nowNs() + wallClockAheadNs;
  }

  @Override
  public Config actorSettings() {
    return ACTORS;
  }

  @Override
  protected long clockOffsetNs() {
    return wallClockAheadNs;
  }

  @Override
  protected Future<?> schedule(Runnable action, long waitNs) {
    FutureTask<Void> handle = new FutureTask<>(() -> null);
    after(
        waitNs,
        () -> {
          if (!handle.isCancelled()) {
            action.run();
          }
        });
    return handle;
  }

  @Override
  protected Link tcp(Endpoint endpoint, Tls tls, Link.Listener listener) {
    return new VirtualLink(listener, client -> network.connect(endpoint.port(), client));
  }

  @Override
  protected Link udp(UdpLine line, Link.Listener listener) {
    return new VirtualLink(listener, client -> network.listen(line.address().port(), client));
  }

  private void runTasks() {
    for (int run = 0; !tasks.isEmpty(); run++) {
      if (run > 1_000_000) {
        throw new AssertionError("the actors keep sending each other messages");
      }
      tasks.remove().run();
    }
    awake = false;
  }

  private void after(long waitNs, Runnable action) {
    clock.at(
        clock.nowNs() + waitNs,
        () -> {
          if (!dead) {
            action.run();
          }
        });
  }

  private final class VirtualLink implements Link, VirtualNetwork.Client {
    private final Listener listener;
    private final Function<VirtualNetwork.Client, VirtualNetwork.Socket> opener;
    private VirtualNetwork.Socket socket;

    VirtualLink(Listener listener, Function<VirtualNetwork.Client, VirtualNetwork.Socket> opener) {
      this.listener = listener;
      this.opener = opener;
    }

    @Override
    public void open(NameLookup names) {
      links.add(this);
      socket = opener.apply(this);
    }

    @Override
    public void send(byte[] bytes) {
      socket.send(bytes);
    }

    @Override
    public void close() {
      if (links.remove(this)) {
        socket.close();
      }
    }

    @Override
    public void onConnected() {
      arrive(listener::onConnected);
    }

    @Override
    public void onReceived(byte[] bytes) {
      arrive(() -> listener.onReceived(bytes, bytes.length));
    }

    @Override
    public void onClosed(String cause) {
      arrive(
          () -> {
            links.remove(this);
            listener.onClosed(cause);
          });
    }

    private void arrive(Runnable word) {
      if (links.contains(this)) {
        word.run();
      }
    }
  }
}
