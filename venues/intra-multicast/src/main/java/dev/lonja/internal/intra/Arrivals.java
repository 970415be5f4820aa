package dev.lonja.internal.intra;

/** When the latest sequence numbers first came, on whichever line. */
final class Arrivals {
  private static final int KEPT = 1 << 13;

  private final long[] ends = new long[KEPT];
  private final long[] timesNs = new long[KEPT];
  private long count;
  private long end;

  /** The number after the highest that any line has shown. */
  long end() {
    return end;
  }

  void clear() {
    count = 0;
    end = 0;
  }

  /** Notes a packet, and says how long after its first coming its last message came. */
  long lagNs(long packetEnd, long nowNs) {
    if (packetEnd > end) {
      end = packetEnd;
      ends[slot(count)] = packetEnd;
      timesNs[slot(count++)] = nowNs;
      return 0;
    }
    long low = Math.max(0, count - KEPT);
    long high = count - 1;
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (ends[slot(middle)] < packetEnd) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return nowNs - timesNs[slot(low)];
  }

  private static int slot(long index) {
    return (int) index & (KEPT - 1);
  }
}
