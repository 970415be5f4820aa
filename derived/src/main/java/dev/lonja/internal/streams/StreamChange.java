package dev.lonja.internal.streams;

import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.model.InstrumentId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A change of an open stream.
 *
 * @param depth null to keep the stream's depth
 */
public record StreamChange(
    List<String> add,
    List<String> remove,
    Map<InstrumentId, Formula> define,
    @Nullable Integer depth) {

  /** The terms that a stream would have after the change. */
  public StreamTerms applyTo(StreamTerms terms) {
    Subscription before = terms.subscription();
    Selection asked = before.selection().with(add, remove);
    Map<InstrumentId, Formula> formulas = new LinkedHashMap<>(terms.formulas());
    for (String removed : remove) {
      if (removed.contains(InstrumentId.REQUESTED + ":")) {
        String tidy = InstrumentId.tidy(removed);
        formulas.keySet().removeIf(id -> id.toString().equals(tidy));
      }
    }
    formulas.putAll(define);
    Selection selection =
        asked.with(List.of(), formulas.keySet().stream().map(InstrumentId::toString).toList());
    return new StreamTerms(
        before.with(selection, depth != null ? depth : before.depth()),
        formulas,
        terms.heartbeatNs());
  }

  /** Makes all of the change and returns the new terms, or throws and makes none of it. */
  public StreamTerms applyTo(Hub hub, Subscriber subscriber, long nowNs) {
    Subscription before = subscriber.subscription();
    Map<InstrumentId, Formula> held = Cross.formulasOf(hub, subscriber);
    StreamTerms next = applyTo(new StreamTerms(before, held, subscriber.heartbeatNs()));
    long moreBytes = (next.formulas().size() - held.size()) * StreamTerms.DEFINED_BYTES;
    subscriber.requireRoomFor(next.subscription().selection(), moreBytes);
    if (!next.formulas().equals(held)) {
      Cross.on(hub).scopeOf(subscriber).define(next.formulas(), before.selection().rights(), nowNs);
      subscriber.account().add(moreBytes);
    }
    hub.update(subscriber, next.subscription());
    if (next.subscription().depth() != before.depth() && !next.formulas().isEmpty()) {
      hub.show(Cross.on(hub).scopeOf(subscriber).topics(), subscriber);
    }
    return next;
  }
}
