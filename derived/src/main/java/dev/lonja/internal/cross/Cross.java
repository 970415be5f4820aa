package dev.lonja.internal.cross;

import dev.lonja.internal.fanout.Extension;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Subscriber;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The cross-market instruments of one hub, on the hub's thread. They are worked out within the
 * publication of their parts, so the hub's state is consistent whenever anyone can ask for it. A
 * book that loses trust is published just before the part that causes it, and any other just after.
 */
public final class Cross implements Extension {
  /** The source of their events. */
  public static final String SOURCE = "cross";

  final Hub hub;
  final Graph graph;
  final Map<Subscriber, Scope> scopes = new HashMap<>();
  private int maxDefined = CrossConfig.NONE.maxDefined();

  /** How many instruments the open streams have defined. */
  int defined;

  private final List<Derived> first = new ArrayList<>();
  private final List<Derived> last = new ArrayList<>();
  private final Graph.Changes changes =
      (derived, lostTrust) -> (lostTrust ? first : last).add(derived);
  private boolean publishing;

  private Cross(Hub hub) {
    this.hub = hub;
    graph = new Graph(hub.topics());
    hub.log()
        .store()
        .forEach(
            topic ->
                Optional.ofNullable(topic.definition())
                    .ifPresent(entry -> graph.accept(entry.event())));
  }

  /** That of the hub, which has none, and no cost from one, until it is first asked for. */
  public static Cross on(Hub hub) {
    return hub.extension(Cross.class, Cross::new);
  }

  /** Publishes the configured instruments on the hub, now and from now on. Call it once, first. */
  public static void configure(Hub hub, CrossConfig config, long nowNs) {
    Cross cross = on(hub);
    cross.maxDefined = config.maxDefined();
    cross.setZones(config.zones());
    config
        .formulas()
        .forEach(
            (id, formula) ->
                cross.publish(cross.graph.add(id, formula, Map.of(), null, nowNs), nowNs));
  }

  /** Takes the zones of the markets that there are now. */
  public void setZones(Map<String, ZoneId> zones) {
    graph.roots.setZones(zones);
  }

  /** The instruments that a stream has defined. */
  public Scope scopeOf(Subscriber subscriber) {
    return scopes.computeIfAbsent(subscriber, unused -> new Scope(this, subscriber));
  }

  /** What a stream has defined. It gives a hub no cross-market code that it did not have. */
  public static Map<InstrumentId, Formula> formulasOf(Hub hub, Subscriber subscriber) {
    return hub.extension(Cross.class)
        .map(cross -> cross.scopeOf(subscriber).formulas())
        .orElse(Map.of());
  }

  /** A place for the instruments of a request. Give it to a stream, or else close it. */
  public Scope newScope() {
    return new Scope(this, null);
  }

  @Override
  public boolean needsBookOf(InstrumentId id) {
    return graph.follows(id);
  }

  @Override
  public void before(Event event, long receivedNs) {
    if (!publishing && graph.accept(event)) {
      graph.spread(receivedNs, changes);
      for (int i = first.size() - 1; i >= 0; i--) {
        publish(first.get(i), receivedNs);
      }
      first.clear();
    }
  }

  @Override
  public void after(long receivedNs) {
    if (!publishing && !last.isEmpty()) {
      for (int i = 0; i < last.size(); i++) {
        publish(last.get(i), receivedNs);
      }
      last.clear();
    }
  }

  @Override
  public void onLeave(Subscriber subscriber) {
    Scope scope = scopes.remove(subscriber);
    if (scope != null) {
      scope.close();
    }
  }

  void requireRoom(int more) {
    if (more > 0 && defined + more > maxDefined) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "this server's streams may define %d instruments, and have %d: define fewer, share one"
                  .formatted(maxDefined, defined)
              + " through the configuration, or raise limits.defined");
    }
  }

  void publish(Derived derived, long receivedNs) {
    publishing = true;
    try {
      if (derived.redefined) {
        derived.redefined = false;
        publish(derived.own, derived.definition, receivedNs);
      }
      publish(derived.own, derived.book, receivedNs);
    } finally {
      publishing = false;
    }
  }

  private void publish(@Nullable Topic own, Event event, long receivedNs) {
    if (own != null) {
      hub.publishOwn(own, event, SOURCE, receivedNs);
    } else {
      hub.publish(event, SOURCE, receivedNs);
    }
  }
}
