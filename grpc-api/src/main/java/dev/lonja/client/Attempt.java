package dev.lonja.client;

import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusException;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One Subscribe call to one server, read by one thread. Any thread may cancel it. */
final class Attempt extends ClientCall.Listener<SubscribeResponse> {
  /** Flow control bounds the queue to this many responses and the final status. */
  private static final int READ_AHEAD = 16;

  private final BlockingQueue<Object> arrivals = new LinkedBlockingQueue<>();
  private final ClientCall<SubscribeRequest, SubscribeResponse> call;
  private final Duration timeout;
  private long heardNs;

  private Attempt(Node node, Duration timeout) {
    this.call =
        node.channel().newCall(MarketDataServiceGrpc.getSubscribeMethod(), CallOptions.DEFAULT);
    this.timeout = timeout;
  }

  static Attempt start(Node node, SubscribeRequest request, Duration timeout) {
    Attempt attempt = new Attempt(node, timeout);
    attempt.call.start(attempt, new Metadata());
    attempt.call.request(READ_AHEAD);
    attempt.call.sendMessage(request);
    attempt.call.halfClose();
    attempt.heardNs = System.nanoTime();
    return attempt;
  }

  /** The next response, or null if none comes in the time. Throws when the call is over. */
  @Nullable SubscribeResponse poll(long waitNs) throws StatusException, InterruptedException {
    long patienceNs = heardNs + timeout.toNanos() - System.nanoTime();
    Object arrival = arrivals.poll(Math.min(waitNs, patienceNs), TimeUnit.NANOSECONDS);
    if (arrival instanceof SubscribeResponse response) {
      heardNs = System.nanoTime();
      call.request(1);
      return response;
    }
    if (arrival instanceof Status status) {
      throw (status.isOk() ? Status.UNAVAILABLE.withDescription("the stream ended") : status)
          .asException();
    }
    if (patienceNs <= waitNs) {
      cancel();
      throw Status.UNAVAILABLE
          .withDescription("nothing came for " + timeout.toSeconds() + " s")
          .asException();
    }
    return null;
  }

  synchronized void cancel() {
    call.cancel("closed by the client", null);
  }

  @Override
  public void onMessage(SubscribeResponse response) {
    arrivals.add(response);
  }

  @Override
  public void onClose(Status status, Metadata trailers) {
    arrivals.add(status);
  }
}
