package dev.lonja.internal.host;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/**
 * The one thread that holds the venues' sockets, the actors on the path and the subscribers'
 * sockets: an actor costs next to nothing, and a change of thread tens of microseconds. Nothing may
 * block on it.
 */
public final class Loop implements AutoCloseable {
  private final EventLoopGroup group =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("lonja-loop", true), NioIoHandler.newFactory());
  private final EventLoop thread = group.next();
  private final ExecutorService blocking =
      Executors.newCachedThreadPool(new DefaultThreadFactory("lonja-blocking", true));
  private final SteadyClock clock = new SteadyClock();
  private final UdpSockets udp = new UdpSockets(thread);
  private final Turns turns = new Turns(thread);
  private final SpacedLogons logons = new SpacedLogons();

  public EventLoop thread() {
    return thread;
  }

  /** For name lookups and files. Each caller has at most one task there per link or file. */
  public Executor blocking() {
    return blocking;
  }

  /** UTC nanoseconds that never go back. For the loop's thread only. */
  public long nowNs() {
    return clock.nowNs();
  }

  long clockOffsetNs() {
    return clock.offsetNs();
  }

  UdpSockets udp() {
    return udp;
  }

  SpacedLogons logons() {
    return logons;
  }

  Turns turns() {
    return turns;
  }

  @Override
  public void close() {
    group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
    blocking.shutdown();
  }
}
