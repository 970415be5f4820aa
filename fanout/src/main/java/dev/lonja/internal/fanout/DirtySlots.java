package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Topic;
import java.util.Arrays;

/**
 * The slots whose newest record a conflating stream has yet to be sent. They come out in the order
 * of their records, so the stream's numbers rise. The order is worked out a part at a time.
 */
final class DirtySlots {
  private static final int MAX_PLANNED = 1024;
  private static final int SLOT_BITS = 24;

  /** Every record is longer than this power of two, so a shifted position still orders records. */
  private static final int POSITION_SHIFT = 6;

  private static final long[] NO_PLAN = {};

  final Bits bits = new Bits();

  private final LogIndex index;

  /** Each item is a position, counted from the base, above a slot. */
  private long[] plan = NO_PLAN;

  private long base;
  private int next;
  private int planned;
  private int gathered;

  DirtySlots(LogIndex index) {
    this.index = index;
  }

  /** The dirty slot whose newest record is the oldest before a position; else none. */
  int peek(long from, long before) {
    while (next < planned || makePlan(from, before)) {
      int slot = (int) plan[next] & ((1 << SLOT_BITS) - 1);
      if (bits.contains(slot) && plan[next] == itemOf(slot)) {
        return slot;
      }
      next++;
    }
    return Topic.NO_SLOT;
  }

  /** Passes over the slot that {@link #peek} gave. */
  void skip() {
    next++;
  }

  void forgetPlan() {
    planned = 0;
  }

  private boolean makePlan(long from, long before) {
    base = from;
    gathered = 0;
    if (index.scratch.length < bits.size()) {
      index.scratch = new long[2 * bits.size()];
    }
    long[] items = index.scratch;
    bits.forEach(
        slot -> {
          if (index.newest(slot) < before) {
            items[gathered++] = itemOf(slot);
          }
        });
    planned = keepLeast(items, gathered);
    next = 0;
    if (plan.length < planned) {
      plan = new long[Math.min(MAX_PLANNED, 2 * planned)];
    }
    System.arraycopy(items, 0, plan, 0, planned);
    Arrays.sort(plan, 0, planned);
    return planned > 0;
  }

  /** Halves the range of the items until few are left, and returns how many are. */
  private static int keepLeast(long[] items, int all) {
    int count = all;
    while (count > MAX_PLANNED) {
      long least = Long.MAX_VALUE;
      long most = 0;
      for (int i = 0; i < count; i++) {
        least = Math.min(least, items[i]);
        most = Math.max(most, items[i]);
      }
      long middle = least + (most - least) / 2;
      int kept = 0;
      for (int i = 0; i < count; i++) {
        if (items[i] <= middle) {
          items[kept++] = items[i];
        }
      }
      count = kept;
    }
    return count;
  }

  private long itemOf(int slot) {
    return Math.max(0, index.newest(slot) - base) >> POSITION_SHIFT << SLOT_BITS | slot;
  }
}
