package dev.lonja.internal.simulator;

import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Channel;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;

/**
 * How to run a simulation. The defaults suit tests: seed 1, all four venues, free ports, multicast
 * on {@code lo}, short timers, and a market that moves only when stepped. Read once, at the start.
 */
public final class SimulationOptions {
  private static final int MAX_INSTRUMENTS = 500_000;

  long seed = 1;
  Set<Venue> venues = EnumSet.allOf(Venue.class);
  Readings readings = Readings.NONE;
  final Map<Venue, Duration> clocks = new EnumMap<>(Venue.class);
  int instruments;
  int earlierEvents;
  int history = 200_000;
  int eventsPerSecond;
  int stepsPerSecond = 20_000;
  boolean multicast = true;
  Duration logonSpacing = Duration.ofMillis(200);
  Duration fixHeartbeat = Duration.ofSeconds(5);
  Duration dataSilence = Duration.ZERO;
  Duration intraHeartbeat = Duration.ofMillis(250);
  Duration intraSilence = Duration.ofSeconds(3);
  Duration catalogInterval = Duration.ofMillis(500);
  final Map<Service, Integer> tcpPorts = new EnumMap<>(Service.class);
  final Map<Channel, Integer> udpPorts = new EnumMap<>(Channel.class);

  /** The same seed, date and steps give the same market. */
  public SimulationOptions seed(long value) {
    seed = value;
    return this;
  }

  /** Plays these readings of the specifications. The configuration says nothing of them. */
  public SimulationOptions readings(Readings played) {
    readings = played;
    return this;
  }

  /** Puts a venue's clock ahead, or behind if negative. Every time that the venue sends moves. */
  public SimulationOptions clockAhead(Venue venue, Duration offset) {
    require(offset.toNanosPart() == 0, "A clock's offset is a whole number of seconds");
    clocks.put(venue, offset);
    return this;
  }

  Duration clockAhead(Venue venue) {
    return clocks.getOrDefault(venue, Duration.ZERO);
  }

  /** Runs only these venues, and only their markets. */
  public SimulationOptions venues(Venue first, Venue... others) {
    return venues(EnumSet.of(first, others));
  }

  /** Runs only these venues, at least one, and only their markets. */
  public SimulationOptions venues(Set<Venue> chosen) {
    require(!chosen.isEmpty(), "Choose at least one venue");
    venues = EnumSet.copyOf(chosen);
    return this;
  }

  /**
   * Lists this many instruments on MexDer, and as many on MEFF; each has 13 of its own at least.
   */
  public SimulationOptions instruments(int count) {
    require(count >= 0 && count <= MAX_INSTRUMENTS, "Instruments must be from 0 to 500000");
    instruments = count;
    return this;
  }

  /**
   * How much of the past is kept, 200,000 at first: trades in the {@link Truth}, and messages from
   * which MEFFGate can resume. Memory stops growing once this has filled.
   */
  public SimulationOptions history(int events) {
    require(events > 0, "The history must be positive");
    history = events;
    return this;
  }

  /** Makes that many events ten seconds before the start, so that clients join in mid-session. */
  public SimulationOptions earlierEvents(int events) {
    require(events >= 0, "The number of earlier events may not be negative");
    earlierEvents = events;
    return this;
  }

  /** Moves the markets by themselves, this many events a second in all; 0 is only when stepped. */
  public SimulationOptions rate(int events) {
    require(events >= 0, "The rate may not be negative");
    eventsPerSecond = events;
    return this;
  }

  /** The fastest that {@link Simulation#step} goes while INTRA runs: UDP has no back-pressure. */
  public SimulationOptions stepRate(int events) {
    require(events > 0, "The step rate must be positive");
    stepsPerSecond = events;
    return this;
  }

  /** Sends INTRA as plain UDP to 127.0.0.1, which only one process can then receive. */
  public SimulationOptions unicast() {
    multicast = false;
    return this;
  }

  /** Uses the ports of the manual: 9801 to 9804, 9810, 9811, and UDP from 12121. */
  public SimulationOptions standardPorts() {
    for (Service service : Service.values()) {
      port(service, service.standardPort());
    }
    return port(Channel.LINE_A, 12_121).port(Channel.LINE_B, 12_122).port(Channel.CATALOG, 12_123);
  }

  /** Listens on a given port, not on a free one. */
  public SimulationOptions port(Service service, int port) {
    tcpPorts.put(service, port);
    return this;
  }

  /** Sends to a given port, not to a free one. */
  public SimulationOptions port(Channel channel, int port) {
    udpPorts.put(channel, port);
    return this;
  }

  /** MexFix refuses a Logon this soon after the one before: 200 ms here, 60 s at the venue. */
  public SimulationOptions logonSpacing(Duration spacing) {
    logonSpacing = spacing;
    return this;
  }

  /** The {@code heartbeat} of FIX feeds in the configuration, in whole seconds: 5 at first. */
  public SimulationOptions fixHeartbeat(Duration interval) {
    require(interval.toSeconds() >= 1, "A FIX heartbeat is at least one second");
    fixHeartbeat = interval;
    return this;
  }

  /**
   * INTRA's heartbeat on an idle line, and the {@code silence} in the configuration: 250 ms and 3 s
   * here. The venue's heartbeat is 5 s, and a silence of zero leaves Lonja's default.
   */
  public SimulationOptions intraTimers(Duration heartbeat, Duration silence) {
    intraHeartbeat = heartbeat;
    intraSilence = silence;
    return this;
  }

  /**
   * The {@code data-silence} of FIX feeds in the configuration: off at first. With it, still
   * markets repeat a book now and then, so as not to seem dead.
   */
  public SimulationOptions dataSilence(Duration limit) {
    dataSilence = limit;
    return this;
  }

  /** The pause between rounds of INTRA's catalog: 500 ms at first. */
  public SimulationOptions catalogInterval(Duration interval) {
    catalogInterval = interval;
    return this;
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
