package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.fix.Gateway;

/**
 * Works out how much a client can know of each venue, from the venue's side of the wire. Silence is
 * evidence too, once it has lasted for as long as the configuration allows.
 */
final class Evidence {
  private final long intraSilenceNs;
  private final long fixSilenceNs;
  private final long dataSilenceNs;

  Evidence(SimulationOptions options) {
    intraSilenceNs = options.intraSilence.toNanos();
    fixSilenceNs = options.fixHeartbeat.toNanos() * 12 / 5;
    dataSilenceNs = options.dataSilence.toNanos();
  }

  /** What was made in the very nanosecond of the last message may have come after it. */
  long untilNs(Venues venues, Venue venue) {
    long nowNs = venues.nowNs();
    long toldNs =
        switch (venue) {
          case INTRA ->
              Math.max(
                  nowNs - intraSilenceNs,
                  Math.max(
                      venues.intra().lineA().toldUntilNs(), venues.intra().lineB().toldUntilNs()));
          case MEXFIX -> untilNs(venues.mexFix(), nowNs);
          case MEFFGATE ->
              Math.min(untilNs(venues.meffGate(1), nowNs), untilNs(venues.meffGate(2), nowNs));
          case FIX42 -> untilNs(venues.fix42(), nowNs);
        };
    return toldNs - 1;
  }

  private long untilNs(Gateway<?> gateway, long nowNs) {
    if (gateway.isDataSilent() && dataSilenceNs == 0) {
      return gateway.toldUntilNs();
    }
    return Math.max(gateway.toldUntilNs(), nowNs - Math.max(fixSilenceNs, dataSilenceNs));
  }
}
