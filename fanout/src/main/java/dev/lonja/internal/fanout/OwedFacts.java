package dev.lonja.internal.fanout;

import dev.lonja.internal.log.FactRing;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.records.EventRecord;

/** The records of the ring of facts that a stream has been offered and has not been sent. */
final class OwedFacts {
  /** Counting what is left of more facts than this would hold the loop up. */
  private static final int MAX_COUNTED = 1 << 17;

  /** How many of the records are facts. The others are books that tell of a part's failure. */
  long count;

  /** The number of the last record. */
  long lastSeq;

  /** No fact that is owed concerns an earlier time. */
  long fromNs;

  void offer(EventRecord record, long factFromNs) {
    lastSeq = record.seq();
    if (record.type().isFact()) {
      fromNs = count++ == 0 ? factFromNs : Math.min(fromNs, factFromNs);
    }
  }

  /**
   * Finds out how many facts were lost before a position of the ring, by counting those after it.
   *
   * @return {@link Sizes#NONE} if that cannot be told
   */
  long takeLost(LogIndex index, Interest interest, long first, EventRecord scratch) {
    FactRing ring = index.log.facts();
    if (count == 0) {
      return 0;
    }
    if (ring.limit() > MAX_COUNTED) {
      return Sizes.NONE;
    }
    long left = 0;
    for (long at = first; at < index.head.facts; at += scratch.length()) {
      if (!ring.readHead(at, scratch)) {
        return Sizes.NONE;
      }
      left += scratch.type().isFact() && interest.wants(scratch) ? 1 : 0;
    }
    long lost = count - left;
    count = left;
    return lost < 0 ? Sizes.NONE : lost;
  }
}
