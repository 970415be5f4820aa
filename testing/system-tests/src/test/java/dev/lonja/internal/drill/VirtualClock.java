package dev.lonja.internal.drill;

import java.util.Comparator;
import java.util.PriorityQueue;

/** Time that passes only from one scheduled action to the next. */
final class VirtualClock {
  private record Due(long timeNs, long order, Runnable action) {}

  private final PriorityQueue<Due> agenda =
      new PriorityQueue<>(Comparator.comparingLong(Due::timeNs).thenComparingLong(Due::order));
  private long nowNs;
  private long order;

  VirtualClock(long startNs) {
    nowNs = startNs;
  }

  long nowNs() {
    return nowNs;
  }

  /** Actions of one time run in the order in which they were scheduled. */
  void at(long timeNs, Runnable action) {
    agenda.add(new Due(Math.max(timeNs, nowNs), order++, action));
  }

  /** Runs all that is due until then. */
  void advanceTo(long endNs) {
    for (int stalled = 0; !agenda.isEmpty() && agenda.peek().timeNs <= endNs; ) {
      Due next = agenda.remove();
      stalled = next.timeNs > nowNs ? 0 : stalled + 1;
      if (stalled > 1_000_000) {
        throw new AssertionError("something keeps asking for a time that has passed");
      }
      nowNs = next.timeNs;
      next.action.run();
    }
    nowNs = endNs;
  }
}
