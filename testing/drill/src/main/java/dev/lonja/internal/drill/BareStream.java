package dev.lonja.internal.drill;

import dev.lonja.internal.model.Times;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.time.Instant;
import java.util.Iterator;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A stream of everything, without the Java client, which would drop repeats and so hide them from
 * the judge. Arrivals are timed on a thread of their own, so that judging one response delays no
 * other's time.
 */
final class BareStream implements AutoCloseable {
  private static final long POLL_NS = 5 * Times.MILLISECOND;
  private static final int MAX_UNJUDGED = 256;

  private record Arrival(SubscribeResponse response, long timeNs) {}

  private final BlockingQueue<Arrival> arrivals = new ArrayBlockingQueue<>(MAX_UNJUDGED);
  private final ManagedChannel channel;
  private final Thread receiver;
  private final Thread reader;
  private volatile @Nullable Exception fault;

  /** Hands on each response with the time at which it came. */
  BareStream(String target, ObjLongConsumer<SubscribeResponse> consumer) {
    channel = Grpc.newChannelBuilder(target, InsecureChannelCredentials.create()).build();
    receiver = started(this::receive, "lonja-drill-receiver");
    reader = started(() -> read(consumer), "lonja-drill-client");
  }

  /** Throws if the stream, or its consumer, has failed. */
  void check() {
    Exception seen = fault;
    if (seen != null) {
      throw new IllegalStateException("the client's stream failed: " + seen.getMessage(), seen);
    }
  }

  /** Returns once all that had come has been handed on. */
  @Override
  public void close() {
    channel.shutdownNow();
    while (reader.isAlive()) {
      LockSupport.parkNanos(POLL_NS);
    }
  }

  private void receive() {
    try {
      Iterator<SubscribeResponse> stream =
          MarketDataServiceGrpc.newBlockingStub(channel)
              .subscribe(SubscribeRequest.getDefaultInstance());
      while (stream.hasNext()) {
        arrivals.put(new Arrival(stream.next(), Times.of(Instant.now())));
      }
    } catch (InterruptedException | RuntimeException e) {
      if (fault == null && !channel.isShutdown()) {
        fault = e;
      }
    }
  }

  private void read(ObjLongConsumer<SubscribeResponse> consumer) {
    try {
      while (receiver.isAlive() || !arrivals.isEmpty()) {
        Arrival next = arrivals.poll(POLL_NS, TimeUnit.NANOSECONDS);
        if (next != null) {
          consumer.accept(next.response, next.timeNs);
        }
      }
    } catch (InterruptedException | RuntimeException e) {
      fault = e;
      receiver.interrupt();
    }
  }

  private static Thread started(Runnable job, String name) {
    Thread thread = new Thread(job, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
