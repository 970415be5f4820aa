package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.internal.simulator.intra.Line;

/**
 * Works out how much a client can know of each venue, from the venue's side of the wire. Silence is
 * evidence too, once it has lasted for as long as the configuration allows.
 */
final class Evidence {
  /** A FIX feed starts to wait for data only once it has found its replay to be over. */
  private static final long CATCH_UP_NS = 300_000_000;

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
          case INTRA -> untilNs(venues.intra().lineA(), venues.intra().lineB(), nowNs);
          case MEXFIX -> untilNs(venues.mexFix(), nowNs);
          case MEFFGATE ->
              Math.min(untilNs(venues.meffGate(1), nowNs), untilNs(venues.meffGate(2), nowNs));
          case FIX42 -> untilNs(venues.fix42(), nowNs);
        };
    return toldNs - 1;
  }

  private long untilNs(Line a, Line b, long nowNs) {
    boolean silent = nowNs - Math.max(a.quietSinceNs(), b.quietSinceNs()) >= intraSilenceNs;
    return silent ? nowNs : Math.max(a.toldUntilNs(), b.toldUntilNs());
  }

  private long untilNs(Gateway<?> gateway, long nowNs) {
    boolean undetectable = gateway.isDataSilent() && dataSilenceNs == 0;
    boolean silent =
        nowNs - gateway.quietSinceNs() >= Math.max(fixSilenceNs, dataSilenceNs) + CATCH_UP_NS;
    return silent && !undetectable ? nowNs : gateway.toldUntilNs();
  }
}
