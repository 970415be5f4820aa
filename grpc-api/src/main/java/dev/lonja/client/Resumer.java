package dev.lonja.client;

import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.Status;
import io.grpc.StatusException;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Makes one stream of many attempts. Owned by its reader, though any thread may update or close it:
 * the request and the choice of attempt are guarded by this object's lock.
 */
final class Resumer {
  private static final long FIRST_PAUSE_NS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long LONGEST_PAUSE_NS = TimeUnit.SECONDS.toNanos(1);

  /** A broken connection shows as any of these, depending on the moment at which it broke. */
  private static final Set<Status.Code> PASSING =
      EnumSet.of(
          Status.Code.UNAVAILABLE,
          Status.Code.CANCELLED,
          Status.Code.INTERNAL,
          Status.Code.UNKNOWN);

  private final Servers servers;
  private final Continuity continuity = new Continuity();
  private final CountDownLatch closed = new CountDownLatch(1);
  private SubscribeRequest.Builder request;
  private volatile @Nullable Attempt attempt;
  private volatile @Nullable Status outage;
  private @Nullable Status refusal;
  private boolean opened;
  private boolean inThePast;
  private int node;
  private int failures;
  private long retryAtNs = System.nanoTime();

  Resumer(Servers servers, SubscribeRequest request) {
    this.servers = servers;
    this.request = request.toBuilder();
    if (request.getHeartbeatIntervalMs() == 0) {
      this.request.setHeartbeatIntervalMs((int) Math.min(servers.silence.toMillis() / 3, 1_000));
    }
    node = servers.preferred;
  }

  /** Waits at most so long for the next response, and may give null sooner. */
  @Nullable SubscribeResponse step(long waitNs) throws InterruptedException {
    if (refusal != null) {
      throw refusal.asRuntimeException();
    }
    Attempt open = attempt;
    if (open == null) {
      connectWhenDue(waitNs);
      return null;
    }
    try {
      SubscribeResponse response = open.poll(waitNs);
      return response == null ? null : received(response);
    } catch (StatusException e) {
      return isClosed() ? null : lost(open, e.getStatus());
    }
  }

  void update(UpdateSubscriptionRequest change) {
    Attempt asked;
    synchronized (this) {
      Changes.apply(request.build(), change); // Throws if nothing would be left.
      asked = attempt;
    }
    boolean told = asked != null && asked.wasAccepted() && asked.update(change);
    synchronized (this) {
      request = Changes.apply(request.build(), change).toBuilder();
      Attempt open = attempt;
      if (open != null && !(told && open == asked)) {
        open.cancel();
      }
    }
  }

  @Nullable Status outage() {
    return outage;
  }

  boolean isClosed() {
    return closed.getCount() == 0 || servers.nodes.get(0).isClosed();
  }

  void close() {
    closed.countDown();
    Attempt open = attempt;
    if (open != null) {
      open.cancel();
    }
  }

  private void connectWhenDue(long waitNs) throws InterruptedException {
    long pauseNs = retryAtNs - System.nanoTime();
    if (!closed.await(Math.min(pauseNs, waitNs), TimeUnit.NANOSECONDS) && pauseNs <= waitNs) {
      connect();
    }
  }

  private synchronized void connect() {
    continuity.onNewStream();
    attempt = Attempt.start(servers.nodes.get(node), servers, request.build());
    if (isClosed()) {
      close();
    }
  }

  private synchronized SubscribeResponse received(SubscribeResponse response) {
    if (outage != null) {
      servers.preferred = node;
      outage = null;
    }
    opened = true;
    failures = 0;
    inThePast = response.getPast() && !response.getCaughtUp();
    if (!response.getCursor().isEmpty()) {
      request.setCursor(response.getCursor());
    }
    if (response.getCaughtUp()) {
      request.clearFromNs();
    }
    if (response.getFinished()) {
      close();
    }
    return continuity.admit(response);
  }

  /** Moves on to the next server. The first failure after a good stream yields the stale books. */
  private synchronized @Nullable SubscribeResponse lost(Attempt ended, Status status) {
    Node failed = servers.nodes.get(node);
    failed.dropConnection();
    attempt = null;
    outage = status;
    node = (node + 1) % servers.nodes.size();
    int rounds = failures++ / servers.nodes.size();
    boolean triedAll = failures % servers.nodes.size() == 0;
    boolean isFull = status.getCode() == Status.Code.RESOURCE_EXHAUSTED && !ended.wasAccepted();
    if ((triedAll && !opened) || !(isFull || PASSING.contains(status.getCode()))) {
      refusal = status;
    } else if (triedAll || (ended.wasAccepted() && !ended.hasSettled())) {
      long longestNs = Math.min(FIRST_PAUSE_NS << Math.min(rounds, 10), LONGEST_PAUSE_NS);
      retryAtNs =
          System.nanoTime() + ThreadLocalRandom.current().nextLong(longestNs / 2, longestNs);
    }
    if (!ended.wasAccepted() || inThePast) {
      return null;
    }
    String why = "lost the server at " + failed.address() + ": " + status.getDescription();
    return SubscribeResponse.newBuilder()
        .addAllEvents(continuity.distrustBooks(why))
        .setCursor(request.getCursor())
        .build();
  }
}
