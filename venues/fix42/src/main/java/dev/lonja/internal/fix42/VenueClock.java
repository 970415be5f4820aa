package dev.lonja.internal.fix42;

import dev.lonja.internal.model.Times;

/** Puts the venue's times on our clock, which is the clock of a gap. */
final class VenueClock {
  /** How far the venue's clock was ahead of ours in the message that came the most quickly. */
  private long aheadNs = Long.MIN_VALUE;

  private long nowNs = Times.NONE;

  void onMessage(long sentNs, long receivedNs) {
    if (sentNs != Times.NONE && receivedNs != Times.NONE) {
      aheadNs = Math.max(aheadNs, sentNs - receivedNs);
      nowNs = receivedNs;
    }
  }

  /** When the last message came. */
  long nowNs() {
    return nowNs;
  }

  /** Our time at a time of the venue, or rather earlier, as even the quickest message took time. */
  long ours(long venueNs) {
    return venueNs == Times.NONE || nowNs == Times.NONE
        ? venueNs
        : venueNs - aheadNs - Times.SECOND;
  }
}
