package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixBody;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.fix.FixSession;
import dev.lonja.internal.fix42.Subscription.State;
import dev.lonja.internal.model.Times;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps a subscription in force for each symbol, and asks for each book that is in doubt. */
final class Subscriptions implements Requests {
  static final Rule RETRIED =
      new Rule(
          "subscription_renewed",
          "A subscription was refused, or its answer may have been lost, so it was sent again.");

  private static final String SNAPSHOT = "0";
  private static final String SUBSCRIBE = "1";
  private static final String UNSUBSCRIBE = "2";

  /** How long the rest of an answer may take, if the venue sends it in several messages. */
  static final long ANSWER_NS = 2 * Times.SECOND;

  private final FixSession session;
  private final Fix42Settings settings;
  private final EventSink sink;
  private final List<EntryType> quoteTypes;
  private final Map<String, Subscription> bySymbol = new LinkedHashMap<>();
  private final Set<Subscription> inDoubt = new LinkedHashSet<>();

  Subscriptions(FixSession session, Fix42Settings settings, EventSink sink) {
    this.session = session;
    this.settings = settings;
    this.sink = sink;
    quoteTypes = settings.entryTypes().stream().filter(EntryType::isQuote).toList();
    settings.symbols().forEach(symbol -> bySymbol.put(symbol, new Subscription(symbol)));
  }

  Collection<Subscription> all() {
    return bySymbol.values();
  }

  void onLogon() {
    inDoubt.clear();
    for (Subscription subscription : all()) {
      subscription.refusesSnapshots = false;
      subscription.replacesAnother = false;
      subscribe(subscription);
    }
  }

  /** The venue may have ended every subscription, so the next refresh replaces each. */
  void doubtAll() {
    for (Subscription subscription : all()) {
      if (subscription.state == State.IN_FORCE) {
        subscription.state = State.ASKED;
      }
    }
  }

  @Override
  public boolean includesQuotes() {
    return !quoteTypes.isEmpty();
  }

  @Override
  public @Nullable Subscription subscriptionOf(FixMessage message, @Nullable String symbol) {
    Subscription named = symbol == null ? null : bySymbol.get(symbol);
    FixBody request = named == null ? session.requestOf(message) : null;
    return request == null ? named : bySymbol.get(request.value(55));
  }

  @Override
  public boolean isSingleAnswer(FixMessage snapshot) {
    FixBody request = session.requestOf(snapshot);
    return request != null && SNAPSHOT.equals(request.value(263));
  }

  @Override
  public boolean mayAnswerMoreThanQuotes(FixMessage snapshot) {
    FixBody request = session.requestOf(snapshot);
    return request != null && !Integer.toString(quoteTypes.size()).equals(request.value(267));
  }

  @Override
  public void askForQuotes(Subscription subscription, boolean atOnce, long nowNs) {
    if (!subscription.equals(bySymbol.get(subscription.symbol))) {
      return;
    }
    if (inDoubt.add(subscription) || atOnce) {
      subscription.checkNs = nowNs + ANSWER_NS;
    }
    if (atOnce) {
      ask(subscription);
    }
  }

  @Override
  public void refresh(Subscription subscription, long nowNs) {
    subscription.needsAllEntries = true;
    askForQuotes(subscription, true, nowNs);
  }

  /** A snapshot shows that a subscription is in force, unless it answers an older request. */
  @Override
  public void confirm(Subscription subscription, FixMessage snapshot) {
    FixBody request = session.requestOf(snapshot);
    boolean isItsOwn = request != null && subscription.requestId.equals(request.requestId());
    if (isItsOwn && subscription.replacesAnother) {
      beginStream(subscription);
    }
    if (subscription.state == State.ASKED && (request == null || isItsOwn)) {
      subscription.state = State.IN_FORCE;
      session.withdrawRefusal(topic(subscription));
    }
  }

  /** Takes a Y, j or Reject, and returns the subscription that it ends, if it ends one. */
  @Nullable Subscription onRejection(FixMessage rejection, long nowNs) {
    FixBody request = session.requestOf(rejection);
    Subscription subscription = request == null ? null : bySymbol.get(request.value(55));
    if (request == null || subscription == null) {
      onUnplacedRejection(rejection, nowNs);
      return null;
    }
    boolean isSnapshot = SNAPSHOT.equals(request.value(263));
    if (!isSnapshot && !subscription.requestId.equals(request.requestId())) {
      return null;
    }
    session.showRefusal(topic(subscription), Fix42Market.rejection(rejection, subscription.symbol));
    subscription.refusesSnapshots |= isSnapshot;
    subscription.state = isSnapshot ? subscription.state : State.REFUSED;
    refresh(subscription, nowNs);
    return isSnapshot ? null : subscription;
  }

  void onTimer(long nowNs) {
    for (Subscription subscription : List.copyOf(inDoubt)) {
      if (nowNs < subscription.checkNs) {
        continue;
      }
      if (subscription.state == State.IN_FORCE && needsQuotes(subscription)) {
        askForQuotes(subscription, true, nowNs);
      } else {
        inDoubt.remove(subscription);
      }
    }
  }

  /** A refusal that names none of our requests may be of any that has had no answer. */
  private void onUnplacedRejection(FixMessage rejection, long nowNs) {
    session.showRefusal("refused", Fix42Market.rejection(rejection, null));
    if (rejection.type().equals("Y") || rejection.textOf(372, "").equals("V")) {
      all().stream()
          .filter(subscription -> subscription.state == State.ASKED)
          .forEach(subscription -> refresh(subscription, nowNs));
    }
  }

  private void ask(Subscription subscription) {
    session.ask(subscription, () -> sendWhatIsNeeded(subscription));
  }

  /** A single snapshot is asked for only where a subscription will keep the book current. */
  private void sendWhatIsNeeded(Subscription subscription) {
    boolean isInForce = subscription.state == State.IN_FORCE;
    if (!subscription.needsAllEntries && !(isInForce && needsQuotes(subscription))) {
      return;
    }
    if (isInForce && !subscription.refusesSnapshots) {
      List<EntryType> types = subscription.needsAllEntries ? settings.entryTypes() : quoteTypes;
      subscription.needsAllEntries = false;
      send(subscription, session.newRequestId(), SNAPSHOT, types);
      return;
    }
    if (subscription.state == State.REFUSED) {
      beginStream(subscription);
    } else {
      subscription.replacesAnother = true;
      send(subscription, subscription.requestId, UNSUBSCRIBE, settings.entryTypes());
    }
    sink.count(RETRIED);
    subscribe(subscription);
  }

  /** What comes next is the answer to a subscription, and follows on from nothing. */
  private static void beginStream(Subscription subscription) {
    subscription.replacesAnother = false;
    subscription.securities.forEach(security -> security.trades.onSubscribed());
  }

  private boolean needsQuotes(Subscription subscription) {
    return includesQuotes() && subscription.hasBookInDoubt();
  }

  private void subscribe(Subscription subscription) {
    subscription.state = State.ASKED;
    subscription.needsAllEntries = false;
    subscription.requestId = session.newRequestId();
    send(subscription, subscription.requestId, SUBSCRIBE, settings.entryTypes());
  }

  private void send(Subscription subscription, String id, String kind, List<EntryType> types) {
    FixBody request = new FixBody("V").add(262, id).add(263, kind).add(264, settings.depth());
    if (kind.equals(SUBSCRIBE)) {
      request.add(265, 0);
    }
    request.add(267, types.size());
    types.forEach(type -> request.add(269, String.valueOf(type.code)));
    session.send(request.add(146, 1).add(55, subscription.symbol));
  }

  private static String topic(Subscription subscription) {
    return "refused " + subscription.symbol;
  }
}
