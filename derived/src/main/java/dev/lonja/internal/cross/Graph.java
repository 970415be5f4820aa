package dev.lonja.internal.cross;

import dev.lonja.internal.fanout.Topics;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Session;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which instruments are worked out from which, and the spreading of a change among them. */
final class Graph {
  /** Takes each instrument that a change reaches, after its parts. */
  interface Changes {
    void add(Derived derived, boolean lostTrust);
  }

  final Roots roots = new Roots();

  private final Topics topics;

  /** The hub's instruments that something is worked out from, and all the configured ones. */
  private final Map<InstrumentId, Vertex> shared = new HashMap<>();

  private final Map<InstrumentId, List<Derived>> continuousByRoot = new HashMap<>();
  private final List<List<Derived>> queuedByDepth =
      Stream.<List<Derived>>generate(ArrayList::new).limit(Nesting.MAX_DEPTH).toList();

  Graph(Topics topics) {
    this.topics = topics;
  }

  /** Adds an instrument, worked out as of now. Its parts are among its fellows or the hub's. */
  Derived add(
      InstrumentId id,
      Formula formula,
      Map<InstrumentId, Derived> fellows,
      @Nullable Derived replaced,
      long nowNs) {
    List<Vertex> parts = new ArrayList<>();
    for (InstrumentId part : formula.parts()) {
      Vertex fellow = fellows.get(part);
      parts.add(fellow != null ? fellow : vertex(part));
    }
    Derived derived = new Derived(id, formula, parts);
    parts.forEach(part -> part.dependents.add(derived));
    if (formula instanceof Formula.Continuous continuous) {
      continuousByRoot.computeIfAbsent(rootOf(continuous), root -> new ArrayList<>()).add(derived);
    }
    if (replaced != null && replaced.formula.equals(formula)) {
      derived.roll = replaced.roll;
    }
    if (id.market().equals(InstrumentId.CONFIGURED)) {
      shared.put(id, derived);
    }
    plan(derived, nowNs);
    derived.reprice();
    return derived;
  }

  void remove(Derived derived) {
    detachParts(derived);
    if (derived.formula instanceof Formula.Continuous continuous) {
      continuousByRoot.computeIfPresent(
          rootOf(continuous),
          (root, users) -> {
            users.remove(derived);
            return users.isEmpty() ? null : users;
          });
    }
  }

  int depthOf(InstrumentId id) {
    Vertex vertex = shared.get(id);
    return vertex == null ? 0 : vertex.depth();
  }

  /** How many of the hub's instruments and roots are being followed. */
  int size() {
    return shared.size() + continuousByRoot.size();
  }

  boolean follows(InstrumentId id) {
    return !shared.isEmpty() && shared.containsKey(id);
  }

  /** Takes in an event that the hub has yet to, and says whether anything depends on it. */
  boolean accept(Event event) {
    if (event instanceof Book book) {
      Vertex vertex = shared.isEmpty() ? null : shared.get(book.instrument());
      if (vertex != null) {
        vertex.book = book;
        queue(vertex.dependents, false);
      }
      return vertex != null;
    }
    if (event instanceof Instrument definition) {
      roots.define(definition, root -> queue(continuousByRoot.getOrDefault(root, List.of()), true));
      Vertex vertex = shared.get(definition.instrument());
      if (vertex != null) {
        vertex.define(definition);
        queue(vertex.dependents, true);
      }
      return true;
    }
    if (event instanceof Session session && roots.begins(session)) {
      continuousByRoot.values().forEach(users -> queue(users, true));
      return true;
    }
    return false;
  }

  /** Works out, once each, all that depends on what was accepted. */
  void spread(long nowNs, Changes changes) {
    for (List<Derived> queued : queuedByDepth) {
      for (int i = 0; i < queued.size(); i++) {
        Derived derived = queued.get(i);
        derived.queued = false;
        if (derived.outOfDate) {
          plan(derived, nowNs);
        }
        changes.add(derived, derived.reprice());
        queue(derived.dependents, derived.redefined);
      }
      queued.clear();
    }
  }

  private void queue(List<Derived> dependents, boolean redefined) {
    for (int i = 0; i < dependents.size(); i++) {
      Derived derived = dependents.get(i);
      derived.outOfDate |= redefined;
      if (!derived.queued) {
        derived.queued = true;
        queuedByDepth.get(derived.depth() - 1).add(derived);
      }
    }
  }

  private void plan(Derived derived, long nowNs) {
    List<Instrument> parts = derived.parts.stream().map(part -> part.definition).toList();
    if (derived.formula instanceof Formula.Spread spread) {
      derived.adopt(new SpreadPricing(derived.id, spread, parts));
    } else if (derived.formula instanceof Formula.Continuous continuous) {
      LocalDate day = roots.dayOf(continuous.root().market(), nowNs);
      Roll roll = new Roll(continuous, roots.futuresOf(rootOf(continuous)), day, derived.roll);
      derived.roll = roll;
      serve(derived, roll.contract);
      derived.adopt(new ContinuousPricing(derived.id, continuous, roll));
    } else {
      derived.adopt(new MergedPricing(derived.id, parts));
    }
  }

  private void serve(Derived continuous, @Nullable Instrument contract) {
    detachParts(continuous);
    if (contract != null) {
      Vertex vertex = vertex(contract.instrument());
      vertex.define(contract);
      vertex.dependents.add(continuous);
      continuous.parts.add(vertex);
    }
  }

  private void detachParts(Derived derived) {
    for (Vertex part : derived.parts) {
      part.dependents.remove(derived);
      if (part.dependents.isEmpty() && part.depth() == 0) {
        shared.remove(part.id);
      }
    }
    derived.parts.clear();
  }

  private Vertex vertex(InstrumentId id) {
    return shared.computeIfAbsent(id, this::fromHub);
  }

  private Vertex fromHub(InstrumentId id) {
    Vertex vertex = new Vertex(id);
    Topic topic = topics.find(id);
    if (topic != null) {
      vertex.define(topic.instrument());
      Entry book = topic.book();
      if (book != null) {
        vertex.book = (Book) book.event();
      }
    }
    return vertex;
  }

  private static InstrumentId rootOf(Formula.Continuous formula) {
    return Roots.key(formula.root().market(), formula.root().symbol());
  }
}
