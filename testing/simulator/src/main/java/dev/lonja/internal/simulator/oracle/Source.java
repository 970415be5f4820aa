package dev.lonja.internal.simulator.oracle;

import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Reading;
import java.util.List;

/**
 * What the oracle knows about a venue, and the server does not.
 *
 * @param feed the name of the venue's feed
 * @param clockAheadNs how far the venue's clock is ahead of the true time
 * @param statesVolume whether the venue's protocol gives the day's volume
 * @param namesCancellations whether the venue's protocol says which trade was cancelled
 * @param readings the readings that the venue plays
 */
public record Source(
    String feed,
    Mic mic,
    long clockAheadNs,
    boolean statesVolume,
    boolean namesCancellations,
    List<Reading> readings) {
  boolean hides(Trade trade) {
    return readings.stream().anyMatch(reading -> reading.hides(trade));
  }

  boolean altersVolume() {
    return readings.stream().anyMatch(Reading::altersVolume);
  }

  boolean forcesGaps() {
    return readings.stream().anyMatch(Reading::forcesGaps);
  }

  boolean hidesCancellations() {
    return readings.stream().anyMatch(Reading::hidesCancellations);
  }
}
