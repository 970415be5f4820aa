package dev.lonja.client;

import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One Subscribe call to one server, read by one thread. Any thread may update or cancel it. */
final class Attempt extends ClientCall.Listener<SubscribeResponse> {
  /** Flow control bounds the queue to this many responses and the final status. */
  private static final int READ_AHEAD = 16;

  /** After a pause of the whole process, what came meanwhile is still in the socket. */
  private static final long LAST_LOOK_NS = TimeUnit.MILLISECONDS.toNanos(50);

  private static final long SETTLED_NS = TimeUnit.SECONDS.toNanos(1);

  private final BlockingQueue<Object> arrivals = new LinkedBlockingQueue<>();
  private final ClientCall<SubscribeRequest, SubscribeResponse> call;
  private final Node node;
  private final Servers servers;
  private final long startNs = System.nanoTime();
  private volatile String subscriptionId = "";
  private volatile boolean accepted;
  private boolean overdue;
  private long patienceNs;
  private long dueNs;

  private Attempt(Node node, Servers servers) {
    this.call =
        node.channel().newCall(MarketDataServiceGrpc.getSubscribeMethod(), CallOptions.DEFAULT);
    this.node = node;
    this.servers = servers;
  }

  static Attempt start(Node node, Servers servers, SubscribeRequest request) {
    Attempt attempt = new Attempt(node, servers);
    attempt.call.start(attempt, new Metadata());
    attempt.call.request(READ_AHEAD);
    attempt.call.sendMessage(request);
    attempt.call.halfClose();
    attempt.expectWithin(servers.timeout);
    return attempt;
  }

  /** Whether the server has sent anything. */
  boolean wasAccepted() {
    return accepted;
  }

  /** Whether it has lasted long enough that trying again at once cannot spin. */
  boolean hasSettled() {
    return System.nanoTime() - startNs > SETTLED_NS;
  }

  /** The next response, or null for now. Throws when the call is over or overdue. */
  @Nullable SubscribeResponse poll(long waitNs) throws StatusException, InterruptedException {
    Object arrival =
        arrivals.poll(Math.min(waitNs, dueNs - System.nanoTime()), TimeUnit.NANOSECONDS);
    if (arrival instanceof SubscribeResponse response) {
      if (!accepted) {
        subscriptionId = response.getSubscriptionId();
        accepted = true;
      }
      expectWithin(response.getPast() ? servers.timeout : servers.silence);
      call.request(1);
      return response;
    }
    if (arrival instanceof Status status) {
      throw (status.isOk() ? Status.UNAVAILABLE.withDescription("the stream ended") : status)
          .asException();
    }
    if (System.nanoTime() - dueNs >= 0) {
      giveUpOrLookOnceMore();
    }
    return null;
  }

  /** Tells the server of a change. False if the stream is gone; throws if it is refused. */
  boolean update(UpdateSubscriptionRequest change) {
    try {
      MarketDataServiceGrpc.newBlockingStub(node.channel(servers.timeout))
          .updateSubscription(change.toBuilder().setSubscriptionId(subscriptionId).build());
      return true;
    } catch (StatusRuntimeException e) {
      return switch (e.getStatus().getCode()) {
        case UNAVAILABLE, DEADLINE_EXCEEDED, NOT_FOUND, CANCELLED -> false;
        default -> throw e;
      };
    }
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

  private void expectWithin(Duration patience) {
    patienceNs = patience.toNanos();
    dueNs = System.nanoTime() + patienceNs - LAST_LOOK_NS;
    overdue = false;
  }

  private void giveUpOrLookOnceMore() throws StatusException {
    if (overdue) {
      cancel();
      throw Status.UNAVAILABLE
          .withDescription("nothing came for " + Decimals.plain(patienceNs, 9) + " s")
          .asException();
    }
    overdue = true;
    dueNs = System.nanoTime() + LAST_LOOK_NS;
  }
}
