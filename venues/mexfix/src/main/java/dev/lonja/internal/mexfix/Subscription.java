package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** One thing that a connection wants to be kept told of, through however many requests. */
final class Subscription {
  private static final String ENTRY_TYPES = "0124678BC";

  /** What is asked for. */
  enum Subject {
    SESSION,
    CONTRACTS,
    PRICES
  }

  /** Why it is asked for. */
  enum Origin {
    CONFIGURED,
    /** The configured subscription has sent no prices for this one contract. */
    ADDED,
    /** The venue refused a configured symbol, so every contract is asked for. */
    WIDE
  }

  final Subject subject;
  final Selection.Criterion criterion;
  final Origin origin;

  /** The requests with updates that the venue has not refused, oldest first. */
  final Deque<Request> requests = new ArrayDeque<>();

  /** A request that is to be ended once its successor has been answered. */
  @Nullable Request replaced;

  /** Whether the venue has refused it, and it has not been asked for since. */
  boolean refused;

  boolean wasRefused;

  /** Whether the venue has said that no contract matches. */
  boolean empty;

  /** When to ask again after a refusal. */
  long retryNs = Times.NEVER;

  Subscription(Subject subject, Selection.Criterion criterion, Origin origin) {
    this.subject = subject;
    this.criterion = criterion;
    this.origin = origin;
  }

  boolean isAnswered() {
    return !requests.isEmpty() && requests.getLast().answered;
  }

  /** Whether it has been asked for again after a refusal, and the answer has yet to come. */
  boolean isRetried() {
    return wasRefused && !refused && !isAnswered();
  }

  /** Whether its latest request was sent before this time. */
  boolean wasAskedBefore(long timeNs) {
    return !requests.isEmpty() && requests.getLast().sentNs < timeNs;
  }

  /** The message that asks, with this SubscriptionRequestType (263). */
  FixBody message(String id, int type, int depth) {
    return switch (subject) {
      case SESSION -> new FixBody("g").add(335, id).add(263, type);
      case CONTRACTS -> {
        FixBody list = new FixBody("x").add(320, id).add(559, criterion.isSymbol() ? 0 : 1);
        yield criterion.addTo(list).add(263, type).add(5682, type);
      }
      case PRICES -> {
        FixBody prices = new FixBody("V").add(262, id).add(263, type).add(264, depth);
        if (type == 1) {
          prices.add(265, 0);
        }
        prices.add(267, ENTRY_TYPES.length());
        ENTRY_TYPES.chars().forEach(entry -> prices.add(269, Character.toString(entry)));
        yield criterion.addTo(prices.add(146, 1));
      }
    };
  }

  @Override
  public String toString() {
    return subject + " " + criterion;
  }
}
