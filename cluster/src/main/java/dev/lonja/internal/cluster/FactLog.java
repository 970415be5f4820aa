package dev.lonja.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.TradeRecap;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * One feed's latest facts, wherever they came from, for a node that has missed them. A relay may
 * send a fact twice, so the engine is given equal facts only once. Whether two different reports
 * are the same trade is for the engine to decide.
 *
 * <p>The keys of many more facts are kept for a node that joins later. Its engine has seen none of
 * them, and must tell a venue's replay from new facts.
 */
final class FactLog {
  static final int MAX_RECENT = 20_000;
  private static final int MAX_KEYS = 200_000;

  /** When a fact came, and where it stands in its venue's messages. */
  private static final class Arrival {
    final long monotonicNs;
    long venueSession;
    long venueNumber;
    boolean published;

    Arrival(long monotonicNs) {
      this.monotonicNs = monotonicNs;
    }
  }

  private final Map<Event, Arrival> recent = new LinkedHashMap<>();
  private final Map<String, Arrival> byKey = new LinkedHashMap<>();

  /** Since when every fact is here whole, and since when by key. */
  private long wholeSinceMonotonicNs = Times.NEVER;

  private long knownSinceMonotonicNs = Times.NEVER;

  /** Whether a later event does not make up for this one. The engine makes trades of a recap. */
  static boolean isFact(Event event) {
    return event.type().isFact() || event instanceof TradeRecap;
  }

  /** Keeps a fact that this node has heard, whether or not this node publishes it. */
  void note(Batch.Item fact, long monotonicNs) {
    keep(fact, monotonicNs);
  }

  /**
   * Keeps a fact, and says whether this node's engine has yet to be given it, as it now must be.
   */
  boolean admit(Batch.Item fact, long monotonicNs) {
    Arrival arrival = keep(fact, monotonicNs);
    boolean isNew = !arrival.published;
    arrival.published = true;
    return isNew;
  }

  /** Takes the keys of facts that are history to this node. */
  void learn(Collection<String> keys, long monotonicNs) {
    for (String key : keys) {
      byKey.computeIfAbsent(key, unused -> new Arrival(monotonicNs)).published = true;
      trimKeys();
    }
  }

  /** The feed is live, so that from now on nothing is missing. */
  void onLive(long monotonicNs, boolean afterHole) {
    wholeSinceMonotonicNs = afterHole ? monotonicNs : Math.min(wholeSinceMonotonicNs, monotonicNs);
    knownSinceMonotonicNs = Math.min(knownSinceMonotonicNs, monotonicNs);
  }

  /** Another node's keys have all come, and reach back to this time. */
  void onKeysLearnt(long sinceMonotonicNs) {
    knownSinceMonotonicNs =
        byKey.size() < MAX_KEYS
            ? Math.min(knownSinceMonotonicNs, sinceMonotonicNs)
            : knownSinceMonotonicNs;
  }

  boolean covers(long monotonicNs) {
    return wholeSinceMonotonicNs <= monotonicNs;
  }

  long knownSinceMonotonicNs() {
    return knownSinceMonotonicNs;
  }

  /** Adds the facts that have come since that time to a batch, each with its position. */
  void addSince(long monotonicNs, Batch batch) {
    recent.forEach(
        (fact, arrival) -> {
          if (arrival.monotonicNs >= monotonicNs) {
            batch.setPosition(arrival.venueSession, arrival.venueNumber);
            batch.add(fact);
          }
        });
    batch.setPosition(0, 0);
  }

  List<String> keys() {
    return List.copyOf(byKey.keySet());
  }

  private Arrival keep(Batch.Item item, long monotonicNs) {
    Event fact = requireNonNull(item.event());
    String key = EarlierRun.keyOf(fact);
    // The engine remembers no news and no request for quote, so their keys decide here.
    Arrival arrival =
        fact instanceof News || fact instanceof Rfq ? byKey.get(key) : recent.get(fact);
    if (arrival == null) {
      arrival = new Arrival(monotonicNs);
      arrival.venueSession = item.session();
      arrival.venueNumber = item.number();
      recent.put(fact, arrival);
      if (recent.size() > MAX_RECENT) {
        wholeSinceMonotonicNs =
            Math.max(wholeSinceMonotonicNs, removeOldest(recent).monotonicNs + 1);
      }
      if (key != null) {
        byKey.putIfAbsent(key, arrival);
        trimKeys();
      }
    }
    return arrival;
  }

  private void trimKeys() {
    if (byKey.size() > MAX_KEYS) {
      knownSinceMonotonicNs = Math.max(knownSinceMonotonicNs, removeOldest(byKey).monotonicNs);
    }
  }

  private static Arrival removeOldest(Map<?, Arrival> arrivals) {
    Iterator<Arrival> each = arrivals.values().iterator();
    Arrival oldest = each.next();
    each.remove();
    return oldest;
  }
}
