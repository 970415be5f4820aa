package dev.lonja.client;

import com.google.protobuf.ByteString;
import dev.lonja.v1.Event;
import dev.lonja.v1.MarketDataServiceGrpc;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A stream of events that outlives its connections. When the server is lost, every book comes again
 * as {@code STALE}, with a {@code seq} of 0; the servers are then tried in turn, and the stream
 * resumes from its cursor with no trade repeated. A refusal, such as of a token, is thrown as a
 * {@link StatusRuntimeException} after the stale books.
 *
 * <p>All this happens while the subscription is being read, by one thread at a time, either event
 * by event or with {@link #poll}. Any thread may close it.
 */
public final class Subscription implements Iterable<Event>, AutoCloseable {
  private static final long FIRST_PAUSE_NS = TimeUnit.MILLISECONDS.toNanos(50);
  private static final long LONGEST_PAUSE_NS = TimeUnit.SECONDS.toNanos(1);

  /** A broken connection shows as any of these, depending on the moment at which it broke. */
  private static final Set<Status.Code> PASSING =
      EnumSet.of(
          Status.Code.UNAVAILABLE,
          Status.Code.CANCELLED,
          Status.Code.INTERNAL,
          Status.Code.UNKNOWN);

  private final List<Node> nodes;
  private final Duration timeout;
  private final SubscribeRequest.Builder request;
  private final Continuity continuity = new Continuity();
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable Attempt attempt;
  private @Nullable SubscribeResponse first;
  private @Nullable Status outage;
  private String subscriptionId = "";
  private int node;
  private int failures;
  private long retryAtNs = System.nanoTime();

  Subscription(List<Node> nodes, SubscribeRequest request, Duration timeout) {
    this.nodes = nodes;
    this.timeout = timeout;
    this.request = request.toBuilder();
    while (first == null || outage != null) {
      if (isClosed() || failures == nodes.size()) {
        throw outage().orElse(Status.CANCELLED).asRuntimeException();
      }
      first = step(Long.MAX_VALUE);
    }
  }

  /**
   * The events that came together, with what the server says of them, or nothing if none come in
   * the time or the subscription is closed. A heartbeat is a response without events.
   */
  public Optional<SubscribeResponse> poll(Duration wait) {
    SubscribeResponse response = first;
    first = null;
    long waitNs = TimeUnit.NANOSECONDS.convert(wait);
    long startNs = System.nanoTime();
    long leftNs = waitNs;
    while (response == null && leftNs >= 0 && !isClosed()) {
      response = step(leftNs);
      leftNs = waitNs - (System.nanoTime() - startNs) - 1;
    }
    return Optional.ofNullable(response);
  }

  /** The events one by one. It waits for each, and ends only when the subscription is closed. */
  @Override
  public Iterator<Event> iterator() {
    return Stream.generate(() -> poll(timeout))
        .takeWhile(response -> !isClosed())
        .flatMap(response -> response.stream().flatMap(r -> r.getEventsList().stream()))
        .iterator();
  }

  /** Why there is no server at present; nothing while there is one. */
  public Optional<Status> outage() {
    return Optional.ofNullable(outage);
  }

  /** Where a later subscription would resume: just after the last response of {@link #poll}. */
  public ByteString cursor() {
    return request.getCursor();
  }

  /** Adds and removes ids or globs, on the open stream and on those that follow it. */
  public void update(List<String> add, List<String> remove) {
    Set<String> patterns =
        new LinkedHashSet<>(
            request.getInstrumentsCount() == 0 ? List.of("*") : request.getInstrumentsList());
    remove.forEach(patterns::remove);
    patterns.addAll(add);
    if (patterns.isEmpty()) {
      throw new IllegalArgumentException("nothing would be left: close the subscription instead");
    }
    Attempt open = attempt;
    if (open != null && (outage != null || !tellServer(add, remove))) {
      open.cancel();
    }
    request.clearInstruments().addAllInstruments(patterns);
  }

  @Override
  public void close() {
    closed.countDown();
    Attempt open = attempt;
    if (open != null) {
      open.cancel();
    }
  }

  private boolean tellServer(List<String> add, List<String> remove) {
    try {
      MarketDataServiceGrpc.newBlockingStub(nodes.get(node).channel(timeout))
          .updateSubscription(
              UpdateSubscriptionRequest.newBuilder()
                  .setSubscriptionId(subscriptionId)
                  .addAllAdd(add)
                  .addAllRemove(remove)
                  .build());
      return true;
    } catch (StatusRuntimeException e) {
      return switch (e.getStatus().getCode()) {
        case UNAVAILABLE, DEADLINE_EXCEEDED, NOT_FOUND -> false;
        default -> throw e;
      };
    }
  }

  private boolean isClosed() {
    return closed.getCount() == 0 || nodes.get(node).isClosed();
  }

  private @Nullable SubscribeResponse step(long waitNs) {
    if (outage != null && !PASSING.contains(outage.getCode())) {
      throw outage.asRuntimeException();
    }
    try {
      Attempt open = attempt;
      if (open == null) {
        connectWhenDue(waitNs);
        return null;
      }
      SubscribeResponse response = open.poll(waitNs);
      return response == null ? null : received(response);
    } catch (StatusException e) {
      return isClosed() ? null : lost(e.getStatus());
    } catch (InterruptedException e) {
      close();
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withDescription("interrupted").withCause(e).asRuntimeException();
    }
  }

  private void connectWhenDue(long waitNs) throws InterruptedException {
    long pauseNs = retryAtNs - System.nanoTime();
    if (!closed.await(Math.min(pauseNs, waitNs), TimeUnit.NANOSECONDS) && pauseNs <= waitNs) {
      attempt = Attempt.start(nodes.get(node), request.build(), timeout);
      if (isClosed()) {
        close();
      }
    }
  }

  private SubscribeResponse received(SubscribeResponse response) {
    outage = null;
    failures = 0;
    if (!response.getSubscriptionId().isEmpty()) {
      subscriptionId = response.getSubscriptionId();
    }
    if (!response.getCursor().isEmpty()) {
      request.setCursor(response.getCursor());
    }
    return continuity.admit(response);
  }

  /** Moves on to the next server. The first failure after a good stream yields the stale books. */
  private @Nullable SubscribeResponse lost(Status status) {
    Node failed = nodes.get(node);
    failed.dropConnection();
    attempt = null;
    outage = status;
    node = (node + 1) % nodes.size();
    failures++;
    retryAtNs = System.nanoTime() + (failures % nodes.size() == 0 ? pauseNs() : 0);
    if (failures > 1) {
      return null;
    }
    String why = "lost the server at " + failed.address() + ": " + status.getDescription();
    return SubscribeResponse.newBuilder()
        .addAllEvents(continuity.distrustBooks(why))
        .setCursor(request.getCursor())
        .build();
  }

  private long pauseNs() {
    int rounds = Math.min(failures / nodes.size() - 1, 10);
    long longestNs = Math.min(FIRST_PAUSE_NS << rounds, LONGEST_PAUSE_NS);
    return ThreadLocalRandom.current().nextLong(longestNs / 2, longestNs);
  }
}
