package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.fix.FixSessionReading;
import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.internal.simulator.intra.Line;
import dev.lonja.internal.simulator.wire.Route;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Works out how much a client can know of one venue, from the venue's side of the wire and by the
 * true time. Silence is evidence once it has lasted for as long as Lonja allows, and so is data
 * that comes too late.
 */
final class Evidence {
  /** A FIX feed starts to wait for data only once it has found its replay to be over. */
  private static final long CATCH_UP_NS = 300_000_000;

  /** Two seconds, and a little for the drift that a client must allow between two clocks. */
  private static final long LATE_NS = Duration.ofMillis(2_100).toNanos();

  /** A FIX feed sends a Test Request after two seconds, and waits two more. */
  private static final long PROBED_SILENCE_NS = Duration.ofSeconds(4).toNanos();

  private static final int MAX_PAST = 100_000;

  private final Venue venue;
  private final long silenceNs;
  private final long dataSilenceNs;

  /** How far the venue had told at each time that the route has yet to pass. */
  private final NavigableMap<Long, Long> past = new TreeMap<>();

  private long lastToldNs;
  private boolean late;

  Evidence(Venue venue, SimulationOptions options) {
    this.venue = venue;
    dataSilenceNs = options.dataSilence.toNanos();
    silenceNs = venue == Venue.INTRA ? intraSilenceNs(options) : fixSilenceNs(options);
  }

  /** What was made in the very nanosecond of the last message may have come after it. */
  long untilNs(Venues venues) {
    long nowNs = venues.nowNs();
    Route route = venues.route(venue);
    long toldNs = arrivedNs(route, toldNs(venues), nowNs);
    if (venue == Venue.INTRA && venues.intra().lineA().sendsOnlyHeartbeats()) {
      // The next heartbeat ends any silence, and shows nothing of what is held back.
      return toldNs - 1;
    }
    boolean silent =
        route.reachedNs() < nowNs
            ? nowNs - route.arrivalNs() >= silenceNs + CATCH_UP_NS
            : isSilent(venues, nowNs - route.lateArrivalNs());
    // A late copy from the slower of two lines brings nothing new, and so shows no lateness.
    late = route.latenessNs() > LATE_NS && (late || toldNs > lastToldNs);
    lastToldNs = toldNs;
    return (silent || late ? nowNs : toldNs) - 1;
  }

  private long arrivedNs(Route route, long toldNs, long nowNs) {
    if (past.size() < MAX_PAST) {
      past.put(nowNs, toldNs);
    }
    Map.Entry<Long, Long> arrived = past.floorEntry(route.reachedNs());
    if (arrived == null) {
      return 1;
    }
    long arrivedNs = arrived.getValue();
    past.headMap(arrived.getKey()).clear();
    return arrivedNs;
  }

  private long toldNs(Venues venues) {
    return venue == Venue.INTRA
        ? lines(venues).stream().mapToLong(Line::toldUntilNs).max().orElseThrow()
        : gateways(venues).stream().mapToLong(Gateway::toldUntilNs).min().orElseThrow();
  }

  /** A silence begins for the client only when the last of what was held up has arrived. */
  private boolean isSilent(Venues venues, long longestNs) {
    long nowNs = venues.nowNs();
    if (venue == Venue.INTRA) {
      long sinceNs = lines(venues).stream().mapToLong(Line::quietSinceNs).max().orElseThrow();
      return Math.min(nowNs - sinceNs, longestNs) >= silenceNs;
    }
    return gateways(venues).stream()
        .filter(gateway -> gateway.clientsLoggedOn() > 0)
        .anyMatch(
            gateway -> isSilent(gateway, Math.min(nowNs - gateway.quietSinceNs(), longestNs)));
  }

  private boolean isSilent(Gateway<?> gateway, long quietNs) {
    return gateway.isDataSilent()
        ? dataSilenceNs > 0 && quietNs >= Math.max(silenceNs, dataSilenceNs) + CATCH_UP_NS
        : quietNs >= silenceNs + CATCH_UP_NS;
  }

  private static List<Line> lines(Venues venues) {
    return List.of(venues.intra().lineA(), venues.intra().lineB());
  }

  private List<? extends Gateway<?>> gateways(Venues venues) {
    return switch (venue) {
      case INTRA -> List.of();
      case MEXFIX -> List.of(venues.mexFix());
      case MEFFGATE -> venues.meffGates();
      case FIX42 -> List.of(venues.fix42());
    };
  }

  private static long intraSilenceNs(SimulationOptions options) {
    return options.intraSilence.isZero()
        ? options.intraHeartbeat.toNanos() * 3 / 2
        : options.intraSilence.toNanos();
  }

  private static long fixSilenceNs(SimulationOptions options) {
    long heartbeatsNs = options.fixHeartbeat.toNanos() * 12 / 5;
    return options.readings.has(FixSessionReading.TEST_REQUEST_REJECTED)
        ? heartbeatsNs
        : Math.min(heartbeatsNs, PROBED_SILENCE_NS);
  }
}
