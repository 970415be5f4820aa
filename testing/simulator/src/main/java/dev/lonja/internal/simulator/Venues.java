package dev.lonja.internal.simulator;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.simulator.fix42.Fix42Venue;
import dev.lonja.internal.simulator.intra.IntraVenue;
import dev.lonja.internal.simulator.market.MarketListener;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.simulator.meffgate.MeffGateway;
import dev.lonja.internal.simulator.meffgate.MeffVenue;
import dev.lonja.internal.simulator.mexfix.MexFixVenue;
import dev.lonja.internal.simulator.oracle.Oracle;
import dev.lonja.internal.simulator.oracle.Source;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Datagrams;
import dev.lonja.internal.simulator.wire.Endpoint;
import dev.lonja.internal.simulator.wire.Now;
import dev.lonja.internal.simulator.wire.Route;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The markets and their venues as one state machine, which reads no clock and owns no socket. Its
 * driver gives it the time, connections ({@link #endpoint}) and steps, all from one thread.
 *
 * <p>Faults are set on the parts: {@code venues.intra().lineA().down(true)}, {@code
 * venues.mexFix().loseMessages(3)}, {@code venues.meffGate(1).centralLinkDown(true)}. {@link Fault}
 * names ready-made ones. A venue that was not chosen exists, but shows nothing.
 */
public final class Venues {
  private static final int STANDARD_INSTRUMENTS = 32;
  private static final int OPENING_MESSAGES = 4;
  private static final long EARLIER_NS = 10_000_000_000L;

  private final Now now;
  private final Map<Venue, Evidence> evidence = new EnumMap<>(Venue.class);
  private final Set<Venue> chosen;
  private final Readings readings;
  private final List<Source> sources;
  private final Truth truth;
  private final Map<Mic, SimulatedMarket> markets = new EnumMap<>(Mic.class);
  private final Map<Venue, Route> routes = new EnumMap<>(Venue.class);
  private final List<SimulatedMarket> running;
  private final List<SimulatedMarket> turns = new ArrayList<>();
  private final IntraVenue intra;
  private final MexFixVenue mexFix;
  private final MeffVenue meff;
  private final Fix42Venue fix42;
  private final long repeatAfterNs;
  private long lastEventNs;
  private long steps;

  /**
   * Opens today's markets at a time in UTC nanoseconds. INTRA's packets go to {@code datagrams}.
   */
  public Venues(SimulationOptions options, long startNs, Datagrams datagrams) {
    now = new Now(options.earlierEvents == 0 ? startNs : startNs - EARLIER_NS);
    chosen = EnumSet.copyOf(options.venues);
    chosen.forEach(venue -> evidence.put(venue, new Evidence(venue, options)));
    repeatAfterNs = options.dataSilence.toNanos() / 4;
    lastEventNs = startNs;
    truth = new Truth(options.history, STANDARD_INSTRUMENTS + 2 * options.instruments, now);
    for (Mic mic : Mic.values()) {
      SimulatedMarket market =
          new SimulatedMarket(mic, options.seed, mic == Mic.XOFF ? 0 : options.instruments, now);
      markets.put(mic, market);
      truth.follow(market);
    }
    readings = options.readings;
    sources = chosen.stream().map(venue -> source(venue, options)).toList();
    Function<Venue, Now> clock = venue -> now.withClockAhead(options.clockAhead(venue));
    for (Venue venue : Venue.values()) {
      routes.put(venue, new Route(now));
    }
    SimulatedMarket mexDer = market(Mic.XEMD);
    intra =
        new IntraVenue(
            mexDer,
            route(Venue.INTRA).carry(datagrams),
            options.intraHeartbeat,
            options.catalogInterval,
            readings,
            clock.apply(Venue.INTRA));
    mexFix = new MexFixVenue(mexDer, options.logonSpacing, readings, clock.apply(Venue.MEXFIX));
    int resumable = options.history + OPENING_MESSAGES * options.instruments;
    meff = new MeffVenue(market(Mic.XMRV), resumable, readings, clock.apply(Venue.MEFFGATE));
    fix42 = new Fix42Venue(market(Mic.XOFF), readings, clock.apply(Venue.FIX42));
    for (Service service : Service.values()) {
      if (service.venue() != Venue.INTRA) {
        endpoint(service).via(route(service.venue()));
      }
    }
    chosen.forEach(venue -> market(venue.mic()).listen(listener(venue)));
    running = chosen.stream().map(Venue::mic).distinct().map(this::market).toList();
    for (SimulatedMarket market : running) {
      turns.addAll(Collections.nCopies(market.mic() == Mic.XOFF ? 1 : 4, market));
      market.openDay(now.date(market.mic().zone()));
    }
    step(options.earlierEvents);
    now.advanceTo(startNs);
  }

  /** What really happened. */
  public Truth truth() {
    return truth;
  }

  /** A new oracle, to which every trade from now on is owed. Safe from any thread. */
  public Oracle oracle() {
    return new Oracle(truth, sources);
  }

  /** The readings of the specifications that the venues play. */
  public Readings readings() {
    return readings;
  }

  /** Whether a venue was chosen to run. */
  public boolean has(Venue venue) {
    return chosen.contains(venue);
  }

  /** A market, to script by hand, to close and to open. */
  public SimulatedMarket market(Mic mic) {
    return requireNonNull(markets.get(mic));
  }

  /** INTRA's lines, catalog and services. */
  public IntraVenue intra() {
    return intra;
  }

  /** The MexFix gateway. */
  public MexFixVenue mexFix() {
    return mexFix;
  }

  /** MEFFGate 1 or 2. */
  public MeffGateway meffGate(int number) {
    return meff.gateways().get(number - 1);
  }

  /** Both MEFFGate gateways. */
  public List<MeffGateway> meffGates() {
    return meff.gateways();
  }

  /** The FIX 4.2 venue. */
  public Fix42Venue fix42() {
    return fix42;
  }

  /** The network from a venue to its clients. INTRA's carries its price lines only. */
  public Route route(Venue venue) {
    return requireNonNull(routes.get(venue));
  }

  /** What listens on a port. */
  public Endpoint endpoint(Service service) {
    return switch (service) {
      case MEXFIX -> mexFix;
      case MEFFGATE_1 -> meffGate(1);
      case MEFFGATE_2 -> meffGate(2);
      case FIX42 -> fix42;
      case INTRA_REPLAY -> intra.replay();
      case INTRA_SNAPSHOT -> intra.snapshot();
    };
  }

  /** The time, in UTC nanoseconds. */
  public long nowNs() {
    return now.ns();
  }

  /**
   * For each feed by name, the time up to which it has been sent everything, or evidence of what it
   * lacks. A book that it shows as live must soon be at least as new as that.
   */
  public Map<String, Long> evidence() {
    Map<String, Long> untilNs = new LinkedHashMap<>();
    evidence.forEach((venue, of) -> untilNs.put(venue.feed(), of.untilNs(this)));
    return untilNs;
  }

  /** Sets the time, and sends whatever has become due. */
  public void advanceTo(long nowNs) {
    now.advanceTo(nowNs);
    routes.values().forEach(Route::tick);
    mexFix.followDate();
    if (repeatAfterNs > 0 && now.ns() - lastEventNs >= repeatAfterNs) {
      lastEventNs = now.ns();
      running.forEach(SimulatedMarket::repeatBook);
    }
    if (has(Venue.INTRA)) {
      intra.tick();
    }
    for (Service service : Service.values()) {
      endpoint(service).tick();
    }
  }

  /** Makes that many events, shared among the markets: four on each exchange for one on XOFF. */
  public void step(int events) {
    for (int i = 0; i < events; i++) {
      turns.get((int) (steps++ % turns.size())).step();
      lastEventNs = now.ns();
    }
    intra.flush();
  }

  /** Events made since the start. */
  public long steps() {
    return steps;
  }

  /** Stops a venue as if its processes had died. Its market goes on. */
  public void kill(Venue venue) {
    if (venue == Venue.INTRA) {
      intra.kill();
    }
    endpoints(venue).forEach(Endpoint::kill);
  }

  /** Starts a killed venue. FIX venues have kept their records; INTRA begins a new session. */
  public void restart(Venue venue) {
    if (venue == Venue.INTRA) {
      intra.restart();
    }
    endpoints(venue).forEach(Endpoint::restart);
  }

  /**
   * Closes every market and opens its next day, whatever the clock says. FIX clients are logged
   * out, volumes and MexDer's trade numbers start again, MEFFGate's pairs are void, and INTRA
   * begins a new session. MexFix's sequence numbers follow the clock, and so go on.
   */
  public void nextDay() {
    running.forEach(market -> market.openDay(market.day().plusDays(1)));
  }

  /** Opens a new day in each market where midnight has passed. */
  public void followDate() {
    for (SimulatedMarket market : running) {
      LocalDate today = now.date(market.mic().zone());
      if (today.isAfter(market.day())) {
        market.openDay(today);
      }
    }
  }

  private static Source source(Venue venue, SimulationOptions options) {
    return new Source(
        venue.feed(),
        venue.mic(),
        options.clockAhead(venue).toNanos(),
        venue != Venue.INTRA,
        venue == Venue.INTRA || venue == Venue.MEFFGATE,
        venue.readings().stream().filter(options.readings::has).toList());
  }

  private MarketListener listener(Venue venue) {
    return switch (venue) {
      case INTRA -> intra;
      case MEXFIX -> mexFix;
      case MEFFGATE -> meff;
      case FIX42 -> fix42;
    };
  }

  private Stream<Endpoint> endpoints(Venue venue) {
    return Arrays.stream(Service.values())
        .filter(service -> service.venue() == venue)
        .map(this::endpoint);
  }
}
