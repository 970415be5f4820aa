package dev.lonja.internal.grpc;

import dev.lonja.internal.bars.Bars;
import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.cross.Scope;
import dev.lonja.internal.hub.Hub;
import dev.lonja.internal.hub.Outlet;
import dev.lonja.internal.hub.Rights;
import dev.lonja.internal.hub.Selection;
import dev.lonja.internal.hub.Subscriber;
import dev.lonja.internal.hub.Subscription;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import dev.lonja.v1.UpdateSubscriptionResponse;
import java.util.List;
import java.util.Map;

/** Opens and changes streams on any hub, with the bars and the instruments that they ask for. */
final class Streams {
  private Streams() {}

  /** The cursor is given apart from the request, whose own may be for another hub. */
  static Subscriber open(
      Hub hub,
      String id,
      SubscribeRequest request,
      byte[] cursor,
      Rights rights,
      Outlet outlet,
      long nowNs) {
    Subscription subscription = Requests.subscription(request, rights);
    if (subscription.barIntervalNs() != 0) {
      Bars.on(hub);
    }
    long heartbeatNs = heartbeatNs(request);
    if (request.getDefineCount() == 0) {
      Subscriber subscriber = hub.subscribe(id, subscription, cursor, outlet, nowNs);
      subscriber.beatEvery(heartbeatNs);
      return subscriber;
    }
    Map<InstrumentId, Formula> formulas = Formulas.of(request.getDefineList());
    Scope scope = Cross.on(hub).newScope();
    try {
      scope.define(formulas, rights, nowNs);
      scope.requireRoom();
      Subscriber subscriber = hub.subscribe(id, subscription, cursor, outlet, nowNs);
      subscriber.beatEvery(heartbeatNs);
      scope.giveTo(subscriber);
      return subscriber;
    } catch (RuntimeException e) {
      scope.close();
      throw e;
    }
  }

  /** Makes all of the change, or throws and makes none of it. */
  static UpdateSubscriptionResponse update(
      Hub hub, Subscriber subscriber, UpdateSubscriptionRequest request, long nowNs) {
    Subscription before = subscriber.subscription();
    Scope scope = Cross.on(hub).scopeOf(subscriber);
    Map<InstrumentId, Formula> held = scope.formulas();
    Map<InstrumentId, Formula> formulas = scope.formulas();
    for (String removed : request.getRemoveList()) {
      if (removed.contains(InstrumentId.REQUESTED + ":")) {
        String tidy = InstrumentId.tidy(removed);
        formulas.keySet().removeIf(id -> id.toString().equals(tidy));
      }
    }
    formulas.putAll(Formulas.of(request.getDefineList()));
    List<String> defined = formulas.keySet().stream().map(InstrumentId::toString).toList();
    Selection selection =
        before
            .selection()
            .with(request.getAddList(), request.getRemoveList())
            .with(List.of(), defined);
    int depth = request.hasDepth() ? Requests.depth(request.getDepth()) : before.depth();
    if (!formulas.equals(held)) {
      scope.define(formulas, selection.rights(), nowNs);
    }
    hub.update(subscriber, before.with(selection, depth));
    if (depth != before.depth()) {
      hub.show(scope.topics(), subscriber);
    }
    return UpdateSubscriptionResponse.newBuilder()
        .addAllInstruments(selection.patterns())
        .addAllInstruments(defined)
        .build();
  }

  private static long heartbeatNs(SubscribeRequest request) {
    int millis = request.getHeartbeatIntervalMs();
    if (millis != 0 && (millis < 250 || millis > 1_000)) {
      throw Requests.invalid("heartbeat_interval_ms must be from 250 to 1000, or be left out");
    }
    return millis == 0 ? Times.SECOND : millis * Times.MILLISECOND;
  }
}
