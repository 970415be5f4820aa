package dev.lonja.internal.grpc;

import dev.lonja.internal.bars.BarMaker;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.streams.StreamChange;
import dev.lonja.internal.streams.StreamTerms;
import dev.lonja.v1.CrossInstrument;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Reads and checks what clients ask for. A fault is a {@link Refusal} that names the field. */
final class Requests {
  private static final int MAX_INTERVAL_MS = 3_600_000;

  private Requests() {}

  static StreamTerms terms(SubscribeRequest request, Rights rights) {
    Subscription subscription = subscription(request, rights);
    int millis = request.getHeartbeatIntervalMs();
    if (millis != 0 && (millis < 250 || millis > 1_000)) {
      throw invalid("heartbeat_interval_ms must be from 250 to 1000, or be left out");
    }
    return new StreamTerms(
        subscription,
        Formulas.of(request.getDefineList()),
        millis == 0 ? Times.SECOND : millis * Times.MILLISECOND);
  }

  static StreamChange change(UpdateSubscriptionRequest request) {
    return new StreamChange(
        request.getAddList(),
        request.getRemoveList(),
        Formulas.of(request.getDefineList()),
        request.hasDepth() ? depth(request.getDepth()) : null);
  }

  private static Subscription subscription(SubscribeRequest request, Rights rights) {
    Set<EventType> types = EnumSet.noneOf(EventType.class);
    request.getTypesList().forEach(type -> types.add(type(type)));
    Subscription.Conflation conflation = conflation(request);
    return new Subscription(
        selection(request.getInstrumentsList(), request.getMarketsList(), request.getDefineList())
            .seenBy(rights),
        types,
        depth(request.getDepth()),
        conflation,
        request.getConflationIntervalMs() * Times.MILLISECOND,
        barIntervalNs(request, types));
  }

  /** What a request asks of the hub, beside the instruments that it defines for itself. */
  static Selection selection(
      List<String> instruments, List<String> markets, List<CrossInstrument> define) {
    Selection asked = Selection.of(instruments, markets);
    if (define.isEmpty()) {
      return asked;
    }
    return asked.with(
        List.of(),
        instruments.isEmpty()
            ? asked.patterns()
            : Formulas.of(define).keySet().stream().map(Object::toString).toList());
  }

  /** 0 means all, and so does a number too large for Java's int. */
  static int depth(int asked) {
    return asked <= 0 ? Subscription.FULL_DEPTH : asked;
  }

  static Refusal invalid(String message) {
    return new Refusal(Refusal.Kind.INVALID, message);
  }

  private static long barIntervalNs(SubscribeRequest request, Set<EventType> types) {
    long intervalNs = request.getBarIntervalMs() * Times.MILLISECOND;
    if ((intervalNs != 0 || types.contains(EventType.BAR)) && !BarMaker.isInterval(intervalNs)) {
      throw invalid(
          "bars need a bar_interval_ms of whole seconds that divide a day, such as 60000");
    }
    return intervalNs;
  }

  private static EventType type(dev.lonja.v1.EventType type) {
    if (type == dev.lonja.v1.EventType.EVENT_TYPE_UNSPECIFIED
        || type == dev.lonja.v1.EventType.UNRECOGNIZED) {
      throw invalid("types holds a value that this server does not know: leave it out");
    }
    return EventType.valueOf(type.name().replace("EVENT_TYPE_", ""));
  }

  private static Subscription.Conflation conflation(SubscribeRequest request) {
    int intervalMs = request.getConflationIntervalMs();
    Subscription.Conflation conflation =
        switch (request.getConflation()) {
          case CONFLATION_UNSPECIFIED -> Subscription.Conflation.WHEN_SLOW;
          case CONFLATION_INTERVAL -> Subscription.Conflation.INTERVAL;
          case CONFLATION_NONE -> Subscription.Conflation.NEVER;
          case UNRECOGNIZED ->
              throw invalid("conflation is a value that this server does not know");
        };
    if (conflation == Subscription.Conflation.INTERVAL
        && (intervalMs < 1 || intervalMs > MAX_INTERVAL_MS)) {
      throw invalid(
          "CONFLATION_INTERVAL needs a conflation_interval_ms from 1 to " + MAX_INTERVAL_MS);
    }
    if (conflation != Subscription.Conflation.INTERVAL && intervalMs != 0) {
      throw invalid("conflation_interval_ms needs conflation = CONFLATION_INTERVAL");
    }
    return conflation;
  }
}
