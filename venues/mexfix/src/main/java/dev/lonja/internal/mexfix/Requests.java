package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.mexfix.Subscription.Origin;
import dev.lonja.internal.mexfix.Subscription.Subject;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Sends one connection's requests, and knows which of them are in force: g for the session, x for
 * contracts and statuses, V for prices.
 */
final class Requests {
  private static final int SINGLE = 0;
  private static final int SUBSCRIBE = 1;
  private static final int UNSUBSCRIBE = 2;
  private static final int MAX_RENEWALS_KEPT = 4;
  private static final int MAX_PAST_REQUESTS = 4096;
  private static final long RETRY_NS = 30 * Times.SECOND;

  private record Key(Subject subject, Selection.Criterion criterion) {}

  private record Sent(Request request, Subscription subscription) {}

  private final FixSession session;
  private final Selection selection;
  private final LongSupplier clock;
  private final Map<Key, Subscription> subscriptions = new LinkedHashMap<>();
  private final Map<String, Sent> sent = new HashMap<>();

  /** The ids in {@link #sent} that bring no updates, oldest first. */
  private final Deque<String> past = new ArrayDeque<>();

  private long retryNs = Times.NEVER;

  Requests(FixSession session, Selection selection, LongSupplier clock) {
    this.session = session;
    this.selection = selection;
    this.clock = clock;
  }

  /** Asks for the current state and its updates. */
  void subscribe() {
    send(obtain(Subject.SESSION, Selection.EVERYTHING, Origin.CONFIGURED));
    for (Subject subject : List.of(Subject.CONTRACTS, Subject.PRICES)) {
      selection.criteria().forEach(each -> send(obtain(subject, each, Origin.CONFIGURED)));
    }
  }

  /** Asks for the current state once more, and leaves the subscriptions as they are. */
  void refresh() {
    for (Subscription subscription : subscriptions.values()) {
      if (subscription.origin != Origin.ADDED && !subscription.refused) {
        retire(send(subscription, Request.Kind.SINGLE));
      }
    }
  }

  /** The request that has this id. While prices are refused, an unknown id proves nothing. */
  Request named(String id) {
    Sent known = sent.get(id);
    if (known != null) {
      return known.request;
    }
    Request foreign = Request.foreign(id);
    foreign.ended =
        subscriptions.values().stream()
            .anyMatch(
                each ->
                    each.refused && each.subject == Subject.PRICES && each.origin != Origin.ADDED);
    return foreign;
  }

  @Nullable Subscription subscriptionOf(String id) {
    Sent known = sent.get(id);
    return known == null ? null : known.subscription;
  }

  @Nullable Subscription find(Subject subject, Selection.Criterion criterion) {
    return subscriptions.get(new Key(subject, criterion));
  }

  /** Subscribes to something more, unless that has been done. */
  void add(Subject subject, Selection.Criterion criterion, Origin origin) {
    if (find(subject, criterion) == null) {
      renew(obtain(subject, criterion, origin));
    }
  }

  /** Subscribes again under a new id, as soon as the budget allows. */
  void renew(Subscription subscription) {
    subscription.retryNs = Times.NEVER;
    session.ask(subscription.toString(), () -> send(subscription));
  }

  /** Asks for a subscription no more. */
  void abandon(Subscription subscription) {
    subscription.retryNs = Times.NEVER;
    subscriptions.remove(new Key(subscription.subject, subscription.criterion));
  }

  /** The venue has answered a request for the first time. */
  void onAnswered(Request request) {
    Subscription subscription = subscriptionOf(request.id);
    if (subscription == null || subscription.refused) {
      return;
    }
    if (request.kind == Request.Kind.SINGLE) {
      // The venue answers in order, so the subscription's own answer or its refusal was lost.
      if (subscription.subject != Subject.PRICES && !subscription.isAnswered()) {
        renew(subscription);
      }
    } else if (subscription.replaced != null && subscription.isAnswered()) {
      session.send(subscription.message(subscription.replaced.id, UNSUBSCRIBE, selection.depth()));
      subscription.replaced = null;
    }
  }

  /** Whether a refusal of this id is about a subscription that a newer one has replaced. */
  boolean isReplaced(String id) {
    Sent known = sent.get(id);
    return known != null
        && known.subscription.requests.contains(known.request)
        && !known.request.equals(known.subscription.requests.getLast());
  }

  /**
   * Takes in the refusal of a request, and plans to ask again if that has ended a subscription.
   *
   * @return whether it has
   */
  boolean onRefused(String id) {
    Sent known = sent.get(id);
    if (known == null || !known.subscription.requests.contains(known.request)) {
      return false;
    }
    Subscription subscription = known.subscription;
    if (subscription.replaced != null) {
      end(subscription.requests.removeLast());
      subscription.replaced = null;
      return false;
    }
    while (!subscription.requests.isEmpty()) {
      end(subscription.requests.removeFirst());
    }
    subscription.refused = true;
    subscription.wasRefused = true;
    subscription.replaced = null;
    Subscription list = find(Subject.CONTRACTS, subscription.criterion);
    boolean nothingToPrice = subscription.subject == Subject.PRICES && list != null && list.empty;
    if (subscription.origin != Origin.ADDED && !nothingToPrice) {
      subscription.retryNs = clock.getAsLong() + RETRY_NS;
      retryNs = Math.min(retryNs, subscription.retryNs);
    }
    return true;
  }

  void onTimer() {
    long timeNs = clock.getAsLong();
    if (timeNs < retryNs) {
      return;
    }
    retryNs = Times.NEVER;
    for (Subscription subscription : subscriptions.values()) {
      if (timeNs >= subscription.retryNs) {
        renew(subscription);
      }
      retryNs = Math.min(retryNs, subscription.retryNs);
    }
  }

  private Subscription obtain(Subject subject, Selection.Criterion criterion, Origin origin) {
    return subscriptions.computeIfAbsent(
        new Key(subject, criterion), unused -> new Subscription(subject, criterion, origin));
  }

  /** A replaced request is still read, as the venue may refuse to end it and go on using its id. */
  private void send(Subscription subscription) {
    if (subscription.refused) {
      session.withdrawRefusal(subscription.toString());
    }
    if (subscription.subject == Subject.PRICES && subscription.isAnswered()) {
      subscription.replaced = subscription.requests.getLast();
    }
    if (subscription.requests.size() == MAX_RENEWALS_KEPT) {
      retire(subscription.requests.removeFirst());
    }
    subscription.refused = false;
    subscription.requests.addLast(send(subscription, Request.Kind.SUBSCRIPTION));
  }

  private Request send(Subscription subscription, Request.Kind kind) {
    Request request =
        new Request(
            session.newRequestId(), kind, subscription.origin == Origin.WIDE, clock.getAsLong());
    sent.put(request.id, new Sent(request, subscription));
    int type = kind == Request.Kind.SINGLE ? SINGLE : SUBSCRIBE;
    session.send(subscription.message(request.id, type, selection.depth()));
    return request;
  }

  private void end(Request request) {
    request.ended = true;
    retire(request);
  }

  private void retire(Request request) {
    past.addLast(request.id);
    if (past.size() > MAX_PAST_REQUESTS) {
      sent.remove(past.removeFirst());
    }
  }
}
