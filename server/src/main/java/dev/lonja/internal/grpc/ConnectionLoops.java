package dev.lonja.internal.grpc;

import dev.lonja.internal.fanout.SubscriberLoop;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Threads;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The event loops of the gRPC connections: the core thread, or else threads of their own. */
final class ConnectionLoops implements AutoCloseable {
  /**
   * What the streams of one event loop share.
   *
   * @param subscribers null for the hub's own loop
   */
  record Sender(EventLoop thread, @Nullable SubscriberLoop subscribers, FrameMarshaller frames) {}

  final EventLoopGroup group;

  private final boolean dedicated;
  private final List<Sender> senders = new ArrayList<>();

  ConnectionLoops(Threads threads, Loop core, Aggregator aggregator) {
    dedicated = threads.subscriberLoops() > 0;
    if (!dedicated) {
      group = core.thread();
      senders.add(new Sender(core.thread(), null, new FrameMarshaller()));
      return;
    }
    group =
        new MultiThreadIoEventLoopGroup(
            threads.subscriberLoops(),
            new DefaultThreadFactory("lonja-subscribers", true),
            NioIoHandler.newFactory());
    for (EventExecutor executor : group) {
      EventLoop thread = (EventLoop) executor;
      SubscriberLoop loop = aggregator.runSubscribersOn(thread);
      senders.add(new Sender(thread, loop, new FrameMarshaller()));
    }
  }

  /** That of the connection whose callback is running. */
  Sender current() {
    return senders.stream().filter(sender -> sender.thread.inEventLoop()).findFirst().orElseThrow();
  }

  @Override
  public void close() {
    if (dedicated) {
      group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
    }
  }
}
