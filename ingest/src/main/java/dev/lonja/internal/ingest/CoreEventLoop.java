package dev.lonja.internal.ingest;

import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.RejectedExecutionHandlers;
import java.util.Queue;
import org.agrona.concurrent.ManyToOneConcurrentArrayQueue;

/**
 * Netty's event loop with one more step. Each turn reads the sockets, runs the slices that were
 * asked for, and then runs plain tasks and timers for a short time.
 */
final class CoreEventLoop extends SingleThreadIoEventLoop {
  private static final long TASKS_PER_TURN_MS = 1;
  private static final int MAX_SLICES = 1024;

  final Arrivals arrivals = new Arrivals();
  final UdpSockets udp = new UdpSockets(this, arrivals);

  private final Queue<Runnable> slices = new ManyToOneConcurrentArrayQueue<>(MAX_SLICES);

  private boolean behind;
  private long drainedNs;

  CoreEventLoop() {
    super(
        null,
        new DefaultThreadFactory("lonja-loop", true),
        NioIoHandler.newFactory(),
        Integer.MAX_VALUE,
        RejectedExecutionHandlers.reject(),
        TASKS_PER_TURN_MS);
  }

  /** See {@link Platform#afterReads}. */
  void afterReads(Runnable slice) {
    slices.add(slice);
    wakeup(inEventLoop());
  }

  @Override
  protected int runIo() {
    arrivals.beginTurn();
    int handled = super.runIo();
    // While datagrams wait, they get at least half of the thread.
    udp.drain(behind ? System.nanoTime() - drainedNs : 0);
    behind = udp.hasBacklog();
    drainedNs = behind ? System.nanoTime() : 0;
    // A slice that asks for itself again waits for the next turn.
    for (int due = slices.size(); due > 0; due--) {
      Runnable slice = slices.poll();
      if (slice != null) {
        slice.run();
      }
    }
    return handled;
  }

  @Override
  protected boolean hasTasks() {
    return super.hasTasks() || !slices.isEmpty() || udp.hasBacklog() || arrivals.followsStall();
  }
}
