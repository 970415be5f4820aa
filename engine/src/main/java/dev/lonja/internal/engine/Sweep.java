package dev.lonja.internal.engine;

import java.util.Collection;

/** Goes over a market's instruments in slices, so that 50,000 stale books hold nobody up. */
final class Sweep {
  private static final int SLICE = 512;
  private static final Contract[] NOTHING = {};

  private final Collection<Contract> contracts;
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

  boolean hasWork() {
    return again || next < round.length;
  }

  void work(long nowNs) {
    if (next == round.length && again) {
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
