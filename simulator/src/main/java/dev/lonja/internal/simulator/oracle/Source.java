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
 * @param readings the readings that the venue plays
 */
public record Source(String feed, Mic mic, long clockAheadNs, List<Reading> readings) {
  boolean hides(Trade trade) {
    return readings.stream().anyMatch(reading -> reading.hides(trade));
  }

  boolean hidesCancellations() {
    return readings.stream().anyMatch(Reading::hidesCancellations);
  }
}
