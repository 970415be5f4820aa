package dev.lonja.internal.history;

import dev.lonja.internal.fanout.MemoryBudget;
import dev.lonja.internal.fanout.Refusal;

/** One part of what a call's account is charged, which may grow and shrink. */
final class Charge {
  private final MemoryBudget.Account account;
  private long heldBytes;

  Charge(MemoryBudget.Account account) {
    this.account = account;
  }

  /** Sets the amount. It throws a {@link Refusal} if more is needed and cannot be had. */
  void set(long bytes) {
    if (bytes > heldBytes) {
      account.take(bytes - heldBytes, "reading so many instruments from the past");
    } else if (bytes < heldBytes) {
      account.release(heldBytes - bytes);
    }
    heldBytes = bytes;
  }
}
