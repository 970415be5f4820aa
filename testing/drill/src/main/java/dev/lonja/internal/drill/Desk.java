package dev.lonja.internal.drill;

import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.SubscribeResponse;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One judged client of a cluster, which is given every node and reads on a thread of its own. */
final class Desk implements AutoCloseable {
  final Judge judge;

  private final LonjaClient client;
  private volatile @Nullable RuntimeException fault;
  private volatile long movedNs = Times.NONE;
  private volatile boolean closed;
  private boolean synced;
  private boolean moving;

  Desk(List<String> targets, Judge judge) {
    this.judge = judge;
    client = LonjaClient.builder(targets).build();
    Subscription events;
    try {
      events = client.subscribe();
    } catch (RuntimeException e) {
      client.close();
      throw e;
    }
    Thread reader = new Thread(() -> read(events), "lonja-drill-desk");
    reader.setDaemon(true);
    reader.start();
  }

  /** When it first had MexDer's books live from another node, or {@code Times.NONE}. */
  long movedNs() {
    return movedNs;
  }

  void check() {
    RuntimeException seen = fault;
    if (seen != null) {
      throw new IllegalStateException("a client's stream failed: " + seen.getMessage(), seen);
    }
  }

  /** Forgets any earlier move. */
  void startTiming(long nowNs) {
    judge.startTiming(nowNs);
    movedNs = Times.NONE;
  }

  @Override
  public void close() {
    closed = true;
    client.close();
  }

  private void read(Subscription events) {
    try (events) {
      while (!closed) {
        events.poll(Drill.PATIENCE).ifPresent(this::accept);
      }
    } catch (RuntimeException e) {
      fault = closed ? null : e;
    }
  }

  private void accept(SubscribeResponse response) {
    long nowNs = Times.of(Instant.now());

    judge.accept(response, nowNs);
    moving |= !response.getSubscriptionId().isEmpty() && judge.streams() > 1;
    synced = response.getSynced() || (synced && response.getSubscriptionId().isEmpty());
    if (moving && synced && judge.state(Venue.INTRA.feed()) == FeedState.FEED_STATE_LIVE) {
      moving = false;
      movedNs = movedNs == Times.NONE ? nowNs : movedNs;
    }
  }
}
