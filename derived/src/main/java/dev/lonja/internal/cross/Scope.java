package dev.lonja.internal.cross;

import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.InstrumentId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The instruments that one request has defined, which nobody else sees. */
public final class Scope implements AutoCloseable {
  private static final int MAX_INSTRUMENTS = 100;

  private final Cross cross;

  /** Each after its parts. */
  private Map<InstrumentId, Derived> instruments = Map.of();

  private @Nullable Subscriber subscriber;

  Scope(Cross cross, @Nullable Subscriber subscriber) {
    this.cross = cross;
    this.subscriber = subscriber;
  }

  /** Throws a {@link Refusal} if one request may not define so many. */
  public static void requireFew(int count) {
    if (count > MAX_INSTRUMENTS) {
      throw new Refusal(
          Refusal.Kind.LIMIT, "a request may define at most " + MAX_INSTRUMENTS + " instruments");
    }
  }

  public Map<InstrumentId, Formula> formulas() {
    Map<InstrumentId, Formula> formulas = new LinkedHashMap<>();
    instruments.forEach((id, derived) -> formulas.put(id, derived.formula));
    return formulas;
  }

  /** The present state of each. */
  public List<Topic> topics() {
    return instruments.values().stream().map(Scope::topicOf).toList();
  }

  /** Makes these its instruments, or throws a {@link Refusal} and changes nothing. */
  public void define(Map<InstrumentId, Formula> formulas, Rights rights, long nowNs) {
    requireFew(formulas.size());
    formulas.values().forEach(formula -> requireRights(formula, rights));
    int more = formulas.size() - instruments.size();
    if (subscriber != null) {
      cross.requireRoom(more);
    }
    Map<InstrumentId, Derived> next = build(formulas, nowNs);
    Map<InstrumentId, Derived> before = instruments;
    instruments = next;
    before.values().forEach(cross.graph::remove);
    before.values().stream()
        .filter(old -> !next.containsKey(old.id))
        .forEach(old -> cross.hub.release(topicOf(old)));
    cross.defined += subscriber != null ? more : 0;
    for (Derived derived : next.values()) {
      Derived old = before.get(derived.id);
      derived.own = old != null ? old.own : cross.hub.ownTopic(derived.id, subscriber);
      cross.publish(derived, nowNs);
    }
  }

  /** Throws a {@link Refusal} unless the server has room to stream these. */
  public void requireRoom() {
    cross.requireRoom(instruments.size());
  }

  /** Sends them to a stream that has just opened, as part of its first state and until it ends. */
  public void giveTo(Subscriber stream) {
    subscriber = stream;
    cross.scopes.put(stream, this);
    cross.defined += instruments.size();
    cross.hub.show(topics(), stream);
  }

  /** Frees them. A stream's are freed when it ends. */
  @Override
  public void close() {
    instruments.values().forEach(cross.graph::remove);
    topics().forEach(cross.hub::release);
    cross.defined -= subscriber != null ? instruments.size() : 0;
    instruments = Map.of();
  }

  private Map<InstrumentId, Derived> build(Map<InstrumentId, Formula> formulas, long nowNs) {
    List<InstrumentId> inOrder;
    try {
      inOrder = new Nesting(InstrumentId.REQUESTED, formulas, cross.graph::depthOf).inOrder();
    } catch (IllegalArgumentException e) {
      throw new Refusal(Refusal.Kind.INVALID, "define: " + e.getMessage());
    }
    Map<InstrumentId, Derived> built = new LinkedHashMap<>();
    for (InstrumentId id : inOrder) {
      Formula formula = Objects.requireNonNull(formulas.get(id));
      Derived old = instruments.get(id);
      Derived derived = cross.graph.add(id, formula, built, old, nowNs);
      built.put(id, derived);
      String contradiction = Objects.requireNonNull(derived.pricing).contradiction;
      if (contradiction != null && (old == null || !old.formula.equals(formula))) {
        built.values().forEach(cross.graph::remove);
        throw new Refusal(Refusal.Kind.INVALID, "define: " + id + ": " + contradiction);
      }
    }
    return built;
  }

  private static void requireRights(Formula formula, Rights rights) {
    formula.parts().forEach(rights::require);
    if (formula instanceof Formula.Continuous continuous) {
      rights.require(continuous.root());
    }
  }

  private static Topic topicOf(Derived derived) {
    return Objects.requireNonNull(derived.own);
  }
}
