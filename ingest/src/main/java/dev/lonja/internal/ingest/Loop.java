package dev.lonja.internal.ingest;

import dev.lonja.internal.connector.Tls;
import dev.lonja.internal.connector.UdpLine;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Endpoint;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.ByteBuffer;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The core thread, which holds the venues' sockets, the feeds and the engine: a change of thread
 * would cost tens of microseconds. Nothing may block on it.
 */
public final class Loop extends Platform implements AutoCloseable {
  /** Where any TCP link reads to. Its content is handled before the next read. */
  final ByteBuf tcpReads =
      Unpooled.unreleasableBuffer(
          Unpooled.wrappedBuffer(ByteBuffer.allocateDirect(TcpLink.READ_BYTES)));

  private final CoreEventLoop thread = new CoreEventLoop();
  private final ExecutorService blocking =
      Executors.newCachedThreadPool(new DefaultThreadFactory("lonja-blocking", true));
  private final SteadyClock clock = new SteadyClock();

  @Override
  public EventLoop thread() {
    return thread;
  }

  @Override
  public void afterReads(Runnable task) {
    thread.afterReads(task);
  }

  @Override
  public Executor blocking() {
    return blocking;
  }

  @Override
  public long nowNs() {
    return clock.nowNs();
  }

  @Override
  protected long clockOffsetNs() {
    return clock.offsetNs();
  }

  /**
   * The earliest time at which the read that is being handled may have reached its socket, or
   * {@link Times#NEVER} if there is no such read. For the core thread only.
   */
  public long arrivedNs() {
    long monotonicNs = thread.arrivals.currentNs;
    return monotonicNs == Times.NEVER ? Times.NEVER : monotonicNs + clock.offsetNs();
  }

  Arrivals arrivals() {
    return thread.arrivals;
  }

  UdpSockets udp() {
    return thread.udp;
  }

  @Override
  protected Future<?> schedule(Runnable action, long waitNs) {
    return thread.schedule(action, waitNs, TimeUnit.NANOSECONDS);
  }

  @Override
  protected Link tcp(Endpoint endpoint, @Nullable Tls tls, Link.Listener listener) {
    return new TcpLink(this, endpoint, tls, listener);
  }

  @Override
  protected Link udp(UdpLine line, Link.Listener listener) {
    return new UdpLink(this, line, listener);
  }

  @Override
  public void close() {
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
    blocking.shutdown();
  }
}
