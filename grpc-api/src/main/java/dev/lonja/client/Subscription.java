package dev.lonja.client;

import com.google.protobuf.ByteString;
import dev.lonja.v1.Event;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.SubscribeResponse;
import dev.lonja.v1.Unmatched;
import dev.lonja.v1.UpdateSubscriptionRequest;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A stream of events that outlives its connections. When the server is lost, every book comes again
 * as {@code STALE}, with a {@code seq} of 0; the servers are then tried in turn, and the stream
 * resumes from its cursor with no trade repeated. A refusal, such as of a token, is thrown as a
 * {@link StatusRuntimeException} after the stale books.
 *
 * <p>All this happens while the subscription is being read, by one thread at a time, either event
 * by event or with {@link #poll}. Any thread may update or close it.
 */
public final class Subscription implements Iterable<Event>, AutoCloseable {
  private final Resumer resumer;
  private volatile boolean closed;
  private volatile ByteString cursor;
  private volatile List<Unmatched> unmatched = List.of();
  private @Nullable SubscribeResponse current;
  private int handed;

  Subscription(Servers servers, SubscribeRequest request) {
    resumer = new Resumer(servers, request);
    cursor = request.getCursor();
    if (await(Long.MAX_VALUE) == null) {
      throw Status.CANCELLED.withDescription("the client is closed").asRuntimeException();
    }
  }

  /**
   * The events that came together, with what the server says of them, or nothing if none come in
   * the time or the subscription is closed. A heartbeat is a response without events.
   */
  public Optional<SubscribeResponse> poll(Duration wait) {
    SubscribeResponse response = await(TimeUnit.NANOSECONDS.convert(wait));
    if (response == null) {
      return Optional.empty();
    }
    List<Event> rest = response.getEventsList().subList(handed, response.getEventsCount());
    finish(response);
    return Optional.of(
        handed == 0 ? response : response.toBuilder().clearEvents().addAllEvents(rest).build());
  }

  /** The events one by one. It waits for each, and ends only once {@link #isClosed}. */
  @Override
  public Iterator<Event> iterator() {
    return new Iterator<>() {
      private boolean promised;

      @Override
      public boolean hasNext() {
        promised = withEvents() != null;
        return promised;
      }

      @Override
      public Event next() {
        SubscribeResponse response = promised && current != null ? current : withEvents();
        if (response == null) {
          throw new NoSuchElementException("the subscription is closed");
        }
        promised = false;
        Event event = response.getEvents(handed++);
        if (handed == response.getEventsCount()) {
          finish(response);
        }
        return event;
      }
    };
  }

  /** Why there is no server at present; nothing while there is one. */
  public Optional<Status> outage() {
    return Optional.ofNullable(resumer.outage());
  }

  /** Where a later subscription would resume: after the last response read to its end. */
  public ByteString cursor() {
    return cursor;
  }

  /** The ids and globs that matched nothing when the current state was last sent. */
  public List<Unmatched> unmatched() {
    return unmatched;
  }

  /** Adds and removes ids or globs, on the open stream and on those that follow it. */
  public void update(List<String> add, List<String> remove) {
    update(UpdateSubscriptionRequest.newBuilder().addAllAdd(add).addAllRemove(remove).build());
  }

  /** Makes any change, to the open stream and to those that follow it. It needs no id. */
  public void update(UpdateSubscriptionRequest change) {
    resumer.update(change);
  }

  /** Whether nothing more will come: it was closed, or read to the end that it was given. */
  public boolean isClosed() {
    return closed || (resumer.isClosed() && current == null);
  }

  @Override
  public void close() {
    closed = true;
    resumer.close();
  }

  private @Nullable SubscribeResponse withEvents() {
    SubscribeResponse response = await(Long.MAX_VALUE);
    while (response != null && response.getEventsCount() == 0) {
      finish(response);
      response = await(Long.MAX_VALUE);
    }
    return response;
  }

  private @Nullable SubscribeResponse await(long waitNs) {
    long startNs = System.nanoTime();
    long leftNs = Math.max(0, waitNs);
    try {
      while (current == null && leftNs >= 0 && !resumer.isClosed()) {
        current = resumer.step(leftNs);
        handed = 0;
        leftNs = waitNs - (System.nanoTime() - startNs) - 1;
      }
    } catch (InterruptedException e) {
      close();
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withDescription("interrupted").withCause(e).asRuntimeException();
    }
    if (current != null && current.getSynced()) {
      unmatched = current.getUnmatchedList();
    }
    return closed ? null : current;
  }

  private void finish(SubscribeResponse response) {
    current = null;
    if (!response.getCursor().isEmpty()) {
      cursor = response.getCursor();
    }
  }
}
