package dev.lonja.internal.streams;

import dev.lonja.internal.bars.Bars;
import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.cross.Scope;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.model.InstrumentId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * All that a stream asks for.
 *
 * @param formulas the instruments that the stream defines for itself
 */
public record StreamTerms(
    Subscription subscription, Map<InstrumentId, Formula> formulas, long heartbeatNs) {
  /** About what a defined instrument holds: its formula, its ladders and its own topic. */
  static final long DEFINED_BYTES = 16 << 10;

  /** Opens a stream, which first gets the facts since the cursor and the current state. */
  public Subscriber open(Hub hub, String id, byte[] cursor, Outlet outlet, long nowNs) {
    return open(hub, outlet, () -> hub.subscribe(id, subscription, cursor, outlet, nowNs), nowNs);
  }

  /** Opens a stream that has had the current state from another hub. */
  public Subscriber openWithoutState(Hub hub, String id, Outlet outlet, long nowNs) {
    return open(
        hub,
        outlet,
        () -> {
          Subscriber subscriber = hub.subscribe(id, subscription, new byte[0], outlet, nowNs);
          subscriber.skipState();
          return subscriber;
        },
        nowNs);
  }

  /** The ids and globs that the stream follows, and then the ids that it defines. */
  public List<String> instruments() {
    List<String> all = new ArrayList<>(subscription.selection().patterns());
    formulas.keySet().forEach(id -> all.add(id.toString()));
    return all;
  }

  private Subscriber open(Hub hub, Outlet outlet, Supplier<Subscriber> subscribe, long nowNs) {
    if (subscription.barIntervalNs() != 0) {
      Bars.on(hub);
    }
    Subscriber subscriber =
        formulas.isEmpty() ? subscribe.get() : withFormulas(hub, outlet, subscribe, nowNs);
    subscriber.beatEvery(heartbeatNs);
    return subscriber;
  }

  private Subscriber withFormulas(
      Hub hub, Outlet outlet, Supplier<Subscriber> subscribe, long nowNs) {
    outlet.account().take(formulas.size() * DEFINED_BYTES, "these defined instruments");
    Scope scope = Cross.on(hub).newScope();
    try {
      scope.define(formulas, subscription.selection().rights(), nowNs);
      scope.requireRoom();
      Subscriber subscriber = subscribe.get();
      scope.giveTo(subscriber);
      return subscriber;
    } catch (RuntimeException e) {
      scope.close();
      throw e;
    }
  }
}
