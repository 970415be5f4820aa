package dev.lonja.internal.engine;

import dev.lonja.internal.model.Times;
import java.util.Comparator;
import java.util.PriorityQueue;

/** The instruments of one market that wait for a time. Each is in the queue at most once. */
final class WatchQueue {
  private static final int SLICE = 512;

  /** {@link Times#NEVER} if no source is ever taken to have stalled. */
  final long stallNs;

  final long steadyNs;

  private final PriorityQueue<StandbyWatch> queue =
      new PriorityQueue<>(Comparator.comparingLong(watch -> watch.queuedForNs));

  WatchQueue(EngineConfig config) {
    stallNs = config.stall().isZero() ? Times.NEVER : config.stall().toNanos();
    steadyNs = config.steady().toNanos();
  }

  void add(StandbyWatch watch, long timeNs) {
    watch.queuedForNs = timeNs;
    queue.add(watch);
  }

  long nextWakeNs() {
    return queue.isEmpty() ? Times.NEVER : queue.element().queuedForNs;
  }

  /** Drops what no longer waits, so that two healthy sources cost no timers. */
  void trim() {
    while (!queue.isEmpty() && !queue.element().isWaiting()) {
      queue.remove().queuedForNs = Times.NEVER;
    }
  }

  /** Looks at one slice of the instruments that are due. */
  void onTime(long nowNs) {
    for (int i = 0; i < SLICE && nextWakeNs() <= nowNs; i++) {
      StandbyWatch watch = queue.remove();
      watch.queuedForNs = Times.NEVER;
      if (watch.isWaiting()) {
        watch.contract.refresh(nowNs);
      }
    }
  }
}
