package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.Rule;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The subscriptions under which the venue has sent one contract. Its book can be live only while
 * there is one.
 *
 * <p>Two subscriptions may select the same contract. The venue then sends each change under both
 * ids, one perhaps well behind the other, or under only one of them. So every subscription is read,
 * and a message is dropped only if another subscription has brought it already.
 */
final class Coverage {
  static final Rule REPEATED =
      new Rule(
          "mexfix_overlapping_subscriptions",
          "Two subscriptions select one contract, and a message came under both. One was dropped.");

  private static final int MAX_SUBSCRIPTIONS = 4;
  private static final int MAX_BEHIND = 256;

  /** One subscription's books, or its statistics. */
  private static final class Position {
    /** What other subscriptions have brought, and this one has yet to repeat. */
    final Deque<Object> owed = new ArrayDeque<>();

    boolean caughtUp;
  }

  private record Stream(Request request, Position books, Position statistics) {
    Position of(boolean isBook) {
      return isBook ? books : statistics;
    }
  }

  /** The subscription that spoke last. */
  private @Nullable Request latest;

  /** All of them, the one that spoke last at the end; empty while there is only one. */
  private List<Stream> streams = List.of();

  /** Whether this request is the contract's one subscription, which is the usual case. */
  @SuppressWarnings("ReferenceEquality")
  boolean isOnly(Request request) {
    return request == latest && streams.isEmpty();
  }

  boolean isInForce() {
    return (latest != null && !latest.ended)
        || (!streams.isEmpty() && streams.stream().anyMatch(stream -> !stream.request.ended));
  }

  /** Notes that the venue has sent the contract under a subscription. */
  void add(Request request) {
    if (!isInForce()) {
      streams = List.of();
    } else if (latest != null && !latest.equals(request)) {
      if (streams.isEmpty()) {
        streams = new ArrayList<>(List.of(newStream(latest, true)));
      }
      Stream stream =
          streams.stream()
              .filter(known -> known.request.equals(request))
              .findFirst()
              .orElseGet(() -> newStream(request, request.kind == Request.Kind.FOREIGN));
      streams.removeIf(known -> known.request.equals(request) || known.request.ended);
      if (streams.size() == MAX_SUBSCRIPTIONS) {
        streams.remove(0);
      }
      streams.add(stream);
    }
    latest = request;
  }

  /**
   * Whether a message of the subscription last added is news.
   *
   * @param content equal for two messages that say the same
   * @param older whether the message itself shows that it is older than what has been published
   */
  boolean admits(boolean isBook, Object content, boolean older) {
    if (streams.isEmpty()) {
      return true;
    }
    Position own = streams.get(streams.size() - 1).of(isBook);
    if (own.owed.contains(content)) {
      Object repeated;
      do {
        repeated = own.owed.removeFirst();
      } while (!repeated.equals(content));
      own.caughtUp = true;
      return false;
    }
    if (own.owed.size() == MAX_BEHIND || (older && !own.caughtUp)) {
      return false;
    }
    own.caughtUp = true;
    own.owed.clear();
    for (Stream other : streams.subList(0, streams.size() - 1)) {
      Deque<Object> owed = other.of(isBook).owed;
      if (owed.size() == MAX_BEHIND) {
        owed.removeFirst();
      }
      owed.addLast(content);
    }
    return true;
  }

  /** Messages were lost, so a repeat may be all that is left of one. */
  void forgetRepeats() {
    for (Stream stream : streams) {
      stream.books.owed.clear();
      stream.statistics.owed.clear();
    }
  }

  /** Ends the subscriptions whose ids are not ours, as a refusal may be about any of them. */
  void endForeign() {
    if (latest != null) {
      latest.ended |= latest.kind == Request.Kind.FOREIGN;
    }
    streams.forEach(stream -> stream.request.ended |= stream.request.kind == Request.Kind.FOREIGN);
  }

  void clear() {
    latest = null;
    streams = List.of();
  }

  private static Stream newStream(Request request, boolean caughtUp) {
    Stream stream = new Stream(request, new Position(), new Position());
    stream.books.caughtUp = caughtUp;
    stream.statistics.caughtUp = caughtUp;
    return stream;
  }
}
