package dev.lonja.internal.grpc;

import dev.lonja.internal.bars.Bars;
import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.cross.Scope;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.v1.SubscribeRequest;
import dev.lonja.v1.UpdateSubscriptionRequest;
import dev.lonja.v1.UpdateSubscriptionResponse;
import java.util.List;
import java.util.Map;

/** Opens and changes streams on any hub, with the bars and the instruments that they ask for. */
final class Streams {
  /** About what a defined instrument holds: its formula, its ladders and its own topic. */
  private static final long DEFINED_BYTES = 16 << 10;

  private record Terms(
      Subscription subscription,
      Map<InstrumentId, Formula> formulas,
      long heartbeatNs,
      boolean hasState) {}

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
    Terms terms =
        new Terms(
            Requests.subscription(request, rights),
            Formulas.of(request.getDefineList()),
            heartbeatNs(request),
            false);
    return open(hub, id, terms, cursor, outlet, nowNs);
  }

  /** Opens a stream as it stands on another hub, with every change made to it since its request. */
  static Subscriber move(
      Subscriber stream,
      SubscribeRequest request,
      Hub from,
      Hub to,
      Outlet outlet,
      boolean hasState,
      long nowNs) {
    Terms terms =
        new Terms(
            stream.subscription(), Cross.formulasOf(from, stream), heartbeatNs(request), hasState);
    return open(to, stream.id(), terms, new byte[0], outlet, nowNs);
  }

  private static Subscriber open(
      Hub hub, String id, Terms terms, byte[] cursor, Outlet outlet, long nowNs) {
    Subscription subscription = terms.subscription;
    if (subscription.barIntervalNs() != 0) {
      Bars.on(hub);
    }
    if (terms.formulas.isEmpty()) {
      return subscribe(hub, id, terms, cursor, outlet, nowNs);
    }
    outlet.account().take(terms.formulas.size() * DEFINED_BYTES, "these defined instruments");
    Scope scope = Cross.on(hub).newScope();
    try {
      scope.define(terms.formulas, subscription.selection().rights(), nowNs);
      scope.requireRoom();
      Subscriber subscriber = subscribe(hub, id, terms, cursor, outlet, nowNs);
      scope.giveTo(subscriber);
      return subscriber;
    } catch (RuntimeException e) {
      scope.close();
      throw e;
    }
  }

  private static Subscriber subscribe(
      Hub hub, String id, Terms terms, byte[] cursor, Outlet outlet, long nowNs) {
    Subscriber subscriber = hub.subscribe(id, terms.subscription, cursor, outlet, nowNs);
    subscriber.beatEvery(terms.heartbeatNs);
    if (terms.hasState) {
      subscriber.skipState();
    }
    return subscriber;
  }

  /** Makes all of the change, or throws and makes none of it. */
  static UpdateSubscriptionResponse update(
      Hub hub, Subscriber subscriber, UpdateSubscriptionRequest request, long nowNs) {
    Subscription before = subscriber.subscription();
    Selection asked = before.selection().with(request.getAddList(), request.getRemoveList());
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
    Selection selection = asked.with(List.of(), defined);
    int depth = request.hasDepth() ? Requests.depth(request.getDepth()) : before.depth();
    long moreBytes = (formulas.size() - held.size()) * DEFINED_BYTES;
    subscriber.requireRoomFor(selection, moreBytes);
    if (!formulas.equals(held)) {
      scope.define(formulas, selection.rights(), nowNs);
      subscriber.account().add(moreBytes);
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
