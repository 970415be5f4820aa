package dev.lonja.internal.fanout;

import java.util.ArrayDeque;

/**
 * The records that a conflating stream gets although newer ones replace them. The newest record of
 * a busy slot is always near the head, so a stream that never catches up would never reach it. Such
 * a stream is given one record of the slot, and the next one after that record has been sent.
 */
final class BusySlots {
  /** Every stream has room for so many records, and takes more room in such steps. */
  private static final int ROOM_STEP = 64;

  private static final int KEPT_BYTES = 32;
  private static final long NONE = Long.MAX_VALUE;

  private record Kept(long position, int slot) {}

  private final MemoryBudget.Account account;
  private final Bits slots = new Bits();
  private ArrayDeque<Kept> kept = new ArrayDeque<>(0);
  private int room = ROOM_STEP;

  /** The number at the head when the stream first failed to catch up. */
  private long roundEndSeq = NONE;

  BusySlots(MemoryBudget.Account account) {
    this.account = account;
  }

  /** A frame has not been enough for the stream to catch up with this number. */
  void onBehind(long headSeq) {
    roundEndSeq = Math.min(roundEndSeq, headSeq);
  }

  /** The record at a position replaces one that the stream, which has got to a number, awaits. */
  void onReplaced(int slot, long position, long reachedSeq) {
    if (reachedSeq > roundEndSeq && !slots.contains(slot) && hasRoom()) {
      slots.add(slot);
      kept.add(new Kept(position, slot));
    }
  }

  /** The position of the oldest record, or {@link Long#MAX_VALUE}. */
  long first() {
    return kept.isEmpty() ? NONE : kept.element().position;
  }

  void removeFirst() {
    slots.remove(kept.remove().slot);
  }

  void clear() {
    roundEndSeq = NONE;
    kept.clear();
    slots.clear();
    if (room > ROOM_STEP) {
      account.release((long) (room - ROOM_STEP) * KEPT_BYTES);
      room = ROOM_STEP;
      kept = new ArrayDeque<>(0);
    }
  }

  private boolean hasRoom() {
    if (kept.size() == room
        && account.hasRoomToSpare()
        && account.tryTake(ROOM_STEP * KEPT_BYTES)) {
      room += ROOM_STEP;
    }
    return kept.size() < room;
  }
}
