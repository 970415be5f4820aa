package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Refusal;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A number of places that all callers share. A caller gets another place while it holds fewer than
 * are free. One caller alone therefore gets half, and the next caller half of the rest.
 * Thread-safe.
 */
final class FairShares {
  private final int places;
  private final Refusal.Kind kind;
  private final String refusal;
  private final Map<String, Integer> held = new HashMap<>();
  private int used;

  /** The text of the refusal takes the number of places that the caller holds. */
  FairShares(int places, Refusal.Kind kind, String refusal) {
    this.places = places;
    this.kind = kind;
    this.refusal = refusal;
  }

  /** Takes a place or throws. The result gives the place back, and may be run more than once. */
  synchronized Runnable take(String caller) {
    int own = held.getOrDefault(caller, 0);
    if (own >= places - used) {
      throw new Refusal(kind, refusal.formatted(own));
    }
    add(caller, 1);
    AtomicBoolean holding = new AtomicBoolean(true);
    return () -> add(caller, holding.getAndSet(false) ? -1 : 0);
  }

  private synchronized void add(String caller, int count) {
    used += count;
    int own = held.getOrDefault(caller, 0) + count;
    held.compute(caller, (unused, before) -> own == 0 ? null : own);
  }
}
