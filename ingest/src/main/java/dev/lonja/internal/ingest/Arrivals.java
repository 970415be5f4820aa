package dev.lonja.internal.ingest;

import dev.lonja.internal.model.Times;

/**
 * Estimates when a read reached its socket. The JDK does not give the kernel's time, so data that
 * is found straight after a stall of the core thread counts from the start of that stall. Times are
 * those of the monotonic clock.
 */
final class Arrivals {
  /** A shorter absence from the sockets is not counted. */
  private static final long STALL_NS = Times.MILLISECOND;

  /** The earliest arrival of the read that is being handled; {@link Times#NEVER} between reads. */
  long currentNs = Times.NEVER;

  private long lookedNs = System.nanoTime();
  private long stallNs;
  private boolean looked;

  void beginTurn() {
    long awayNs = System.nanoTime() - lookedNs;
    stallNs = awayNs >= STALL_NS ? awayNs : 0;
    looked = false;
  }

  /** If so, the turn must not wait for data: what comes later has not been held up. */
  boolean followsStall() {
    return stallNs > 0 && !looked;
  }

  /** The earliest arrival of what this turn finds in the sockets. */
  long earliestNs() {
    if (!looked) {
      looked = true;
      lookedNs = System.nanoTime();
    }
    return lookedNs - stallNs;
  }
}
