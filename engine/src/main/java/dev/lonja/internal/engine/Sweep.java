package dev.lonja.internal.engine;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Goes over a market's instruments in slices, so that 50,000 books that go stale or expire hold
 * nobody up.
 */
final class Sweep {
  static final int SLICE = 512;

  private final ConsolidatedInstruments contracts;
  private final Queue<ConsolidatedInstrument> switched = new ArrayDeque<>();
  private int next;
  private int end;
  private boolean again;

  Sweep(ConsolidatedInstruments contracts) {
    this.contracts = contracts;
  }

  /** Asks for a whole round. One under way is finished first, so that no instrument starves. */
  void restart() {
    again = true;
  }

  /** Has an instrument that has switched publish its figures, once no book is waiting. */
  void later(ConsolidatedInstrument contract) {
    switched.add(contract);
  }

  boolean hasWork() {
    return again || next < end || !switched.isEmpty();
  }

  void work(long nowNs) {
    if (again || next < end) {
      refreshBooks(nowNs);
      return;
    }
    for (int i = 0; i < SLICE && !switched.isEmpty(); i++) {
      ConsolidatedInstrument contract = switched.remove();
      if (!contract.hasEnded()) {
        contract.publishFigures(nowNs);
      }
    }
  }

  private void refreshBooks(long nowNs) {
    if (next == end) {
      again = false;
      next = 0;
      end = contracts.places();
    }
    for (int last = Math.min(end, next + SLICE); next < last; next++) {
      contracts.at(next).refresh(nowNs);
    }
  }
}
