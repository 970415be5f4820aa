package dev.lonja.internal.cluster;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One feed's facts, wherever they came from: the latest whole, for a node that has missed them, and
 * many more by key, so that none is published twice.
 */
final class FactLog {
  static final int MAX_RECENT = 20_000;
  private static final int MAX_KEYS = 200_000;

  private static final class Fact {
    final long tick;
    @Nullable Event event;
    boolean published;

    /** A hash of what the key leaves out; 0 if only the key is known. */
    int terms;

    Fact(long tick) {
      this.tick = tick;
    }
  }

  private final Map<String, Fact> byKey = new LinkedHashMap<>();
  private final Deque<Fact> recent = new ArrayDeque<>();

  /** Since when every fact is here whole, and since when by key. */
  private long wholeSinceTick = Times.NEVER;

  private long knownSinceTick = Times.NEVER;

  static boolean isFact(Event event) {
    return switch (event.type()) {
      case TRADE, TRADE_RECAP, TRADE_CANCEL, NEWS, RFQ, GAP -> true;
      default -> false;
    };
  }

  /** Keeps a fact that this node has heard, but is not publishing. */
  void note(Event fact, long tick) {
    keep(fact, tick);
  }

  /**
   * Keeps a fact, and says whether this node's engine has yet to be given it, as it now must be.
   */
  boolean admit(Event event, long tick) {
    Fact fact = keep(event, tick);
    boolean isNew = !fact.published;
    fact.published = true;
    return isNew;
  }

  /** Takes the keys of facts that are history to this node. */
  void learn(Collection<String> keys, long tick) {
    for (String key : keys) {
      byKey.computeIfAbsent(key, unused -> new Fact(tick)).published = true;
      trimKeys();
    }
  }

  /** The feed is live, so that from now on nothing is missing. */
  void onLive(long tick, boolean afterHole) {
    wholeSinceTick = afterHole ? tick : Math.min(wholeSinceTick, tick);
    knownSinceTick = Math.min(knownSinceTick, tick);
  }

  /** Another node's keys have all come, and reach back to this time. */
  void onKeysLearnt(long sinceTick) {
    knownSinceTick = byKey.size() < MAX_KEYS ? Math.min(knownSinceTick, sinceTick) : knownSinceTick;
  }

  boolean covers(long tick) {
    return wholeSinceTick <= tick;
  }

  long knownSinceTick() {
    return knownSinceTick;
  }

  List<Event> since(long tick) {
    return recent.stream()
        .filter(fact -> fact.tick >= tick)
        .map(fact -> Objects.requireNonNull(fact.event))
        .toList();
  }

  List<String> keys() {
    return List.copyOf(byKey.keySet());
  }

  private Fact keep(Event event, long tick) {
    String key = Objects.requireNonNullElseGet(EarlierRun.keyOf(event), () -> relayKeyOf(event));
    Fact fact = byKey.get(key);
    int terms = termsOf(event);
    if (fact != null && fact.terms != 0 && fact.terms != terms) {
      key = "again " + key + " " + terms;
      fact = byKey.get(key);
    }
    if (fact == null) {
      fact = new Fact(tick);
      fact.event = event;
      fact.terms = terms;
      byKey.put(key, fact);
      recent.add(fact);
      trimKeys();
      if (recent.size() > MAX_RECENT) {
        Fact oldest = recent.remove();
        oldest.event = null;
        wholeSinceTick = Math.max(wholeSinceTick, oldest.tick + 1);
      }
    }
    return fact;
  }

  private void trimKeys() {
    if (byKey.size() > MAX_KEYS) {
      Iterator<Fact> oldest = byKey.values().iterator();
      knownSinceTick = Math.max(knownSinceTick, oldest.next().tick);
      oldest.remove();
    }
  }

  /** Full details may follow a withheld size under one id, and a number may be cancelled twice. */
  private static int termsOf(Event event) {
    if (event instanceof Trade trade) {
      return Objects.hash(trade.price(), trade.size()) | 1;
    }
    return event instanceof TradeCancel ? Long.hashCode(event.timeNs()) | 1 : 0;
  }

  /** The key of a fact that only a relay repeats. */
  private static String relayKeyOf(Event event) {
    if (event instanceof TradeRecap recap) {
      return "recap %s %s %d %d %d %s"
          .formatted(
              recap.instrument(),
              recap.basis(),
              recap.messageNumber(),
              recap.timeNs(),
              recap.sessionVolume(),
              recap.trades().stream().map(Trade::id).toList().hashCode());
    }
    Gap gap = (Gap) event;
    return "gap "
        + gap.instrument()
        + " "
        + gap.fromNs()
        + " "
        + gap.toNs()
        + " "
        + gap.missedVolume()
        + " "
        + gap.missedEvents()
        + " "
        + gap.reason().text().hashCode();
  }
}
