package dev.lonja.internal.engine;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Queue;

/** Goes over a market's instruments in slices, so that 50,000 stale books hold nobody up. */
final class Sweep {
  private static final int SLICE = 512;
  private static final Contract[] NOTHING = {};

  private final Collection<Contract> contracts;
  private final Queue<Contract> switched = new ArrayDeque<>();
  private Contract[] round = NOTHING;
  private int next;
  private boolean again;

  Sweep(Collection<Contract> contracts) {
    this.contracts = contracts;
  }

  /** Asks for a whole round. One under way is finished first, so that no instrument starves. */
  void restart() {
    again = true;
  }

  /** Has an instrument that has switched publish its figures, once no book is waiting. */
  void later(Contract contract) {
    switched.add(contract);
  }

  boolean hasWork() {
    return again || next < round.length || !switched.isEmpty();
  }

  void work(long nowNs) {
    if (again || next < round.length) {
      refreshBooks(nowNs);
      return;
    }
    for (int i = 0; i < SLICE && !switched.isEmpty(); i++) {
      Contract contract = switched.remove();
      if (!contract.hasEnded()) {
        contract.publishFigures(nowNs);
      }
    }
  }

  private void refreshBooks(long nowNs) {
    if (next == round.length) {
      again = false;
      round = contracts.toArray(NOTHING);
      next = 0;
    }
    for (int end = Math.min(round.length, next + SLICE); next < end; next++) {
      if (!round[next].hasEnded()) {
        round[next].refresh(nowNs);
      }
    }
    if (next == round.length) {
      round = NOTHING;
      next = 0;
    }
  }
}
