package dev.lonja.internal.drill;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.fanout.Frame;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.Outlet;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.grpc.ApiEvents;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.json.Json;
import dev.lonja.internal.logging.Logging;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Placement;
import dev.lonja.internal.runtime.Tap;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.simulator.Conditions;
import dev.lonja.internal.simulator.Configuration;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.MarketListener;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.v1.Event;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.OperateFeedRequest;
import dev.lonja.v1.SubscribeResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The real actors, with their feeds, engine and hub, against the simulated venues, with no socket,
 * thread or clock. The same seed gives the same run.
 */
final class VirtualStage implements Stage {
  /** A Tuesday, in trading hours in both Madrid and Mexico City. */
  static final Instant START = Instant.parse("2027-01-12T15:00:00Z");

  /**
   * The longest that a book may stay live after evidence of loss: the path, the thread and
   * line-wait.
   */
  private static final Duration ALLOWANCE =
      Duration.ofMillis(20)
          .plusNanos(2 * VirtualNetwork.LONGEST_DELAY_NS + 10 * VirtualPlatform.LONGEST_BUSY_NS);

  private static final String CRASH = "a staged crash";

  private final VirtualClock clock;
  private final VirtualNetwork network;
  private final String hocon;
  private final ServerConfig config;
  private final Random random;
  private final Map<String, Disk> disks = new HashMap<>();
  private final Set<String> toCrash = new HashSet<>();
  private final List<Venue> connectors;
  private final List<Throwable> failures = new ArrayList<>();
  private final List<Consumer<Event>> listeners = new ArrayList<>();
  private final Judge judge;
  private VirtualPlatform platform;
  private Aggregator aggregator;
  private Hub hub;
  private UnaryOperator<Event> distortion = event -> event;
  private long tickNs = 5 * Times.MILLISECOND;
  private int eventsPerSecond;
  private double eventsDue;

  /** Opens the venues and lets {@code before} happen there. Lonja is not yet started. */
  VirtualStage(
      long seed, SimulationOptions options, String extra, Instant start, Consumer<Venues> before) {
    this(seed, options, extra, start, before, BrokenVenues.INSTALLED);
  }

  /** The same with connectors that may be broken. */
  VirtualStage(
      long seed,
      SimulationOptions options,
      String extra,
      Instant start,
      Consumer<Venues> before,
      List<Venue> given) {
    connectors = BrokenVenues.throwing(given, toCrash::remove, CRASH);
    clock = new VirtualClock(Times.of(start));
    Logging.quieten();
    random = new Random(seed);
    network = new VirtualNetwork(options, clock, random);
    network.apply(before);
    clock.advanceTo(clock.nowNs() + Times.SECOND);
    judge = new Judge(network.venues.oracle(), ALLOWANCE);
    hocon = Configuration.of(options, network.addresses, 1) + extra;
    config = read(hocon);
  }

  private ServerConfig read(String text) {
    return ServerConfig.read(
        Settings.of(ConfigFactory.parseString(text).resolve().root(), Path.of(".")), connectors);
  }

  /** The venues with their real timers. The configuration then holds only Lonja's defaults. */
  static SimulationOptions realTimers(long seed) {
    return new SimulationOptions()
        .seed(seed)
        .fixHeartbeat(Duration.ofSeconds(30))
        .logonSpacing(Duration.ofSeconds(48))
        .intraTimers(Duration.ofSeconds(5), Duration.ZERO)
        .catalogInterval(Duration.ofSeconds(5));
  }

  /** The drill's venues, timers and conditions, with all live. */
  static VirtualStage ofDrill(long seed, Conditions conditions) {
    VirtualStage stage =
        new VirtualStage(
            seed, conditions.applyTo(Drill.options(seed)), Drill.TIMERS, START, venues -> {});
    stage.restart();
    if (!conditions.midSession()) {
      stage.apply(venues -> venues.intra().newSession());
    }
    stage.awaitAllLive();
    return stage;
  }

  void awaitAllLive() {
    if (!await(Rig.PATIENCE, () -> judge.isAllLive() && judge.booksBehind().isEmpty())) {
      throw new AssertionError(judge.describeFeeds() + ", and behind: " + judge.booksBehind());
    }
  }

  Venues venues() {
    return network.venues;
  }

  /** The ids of the instruments that the server holds. */
  List<String> instruments() {
    return hub.state().stream()
        .map(entry -> entry.event().instrument())
        .filter(Objects::nonNull)
        .map(Object::toString)
        .distinct()
        .toList();
  }

  /** How often a rule of a feed's connector has fired. */
  long fired(String feed, String rule) {
    return aggregator.counters(feed).rules().get(rule);
  }

  void listen(Consumer<Event> listener) {
    listeners.add(listener);
  }

  /** Changes each event before the client gets it, as a broken server would. */
  void distort(UnaryOperator<Event> change) {
    distortion = change;
  }

  /** Prints every event from now on, and every trade and cancellation that the venues make. */
  void trace() {
    listen(event -> print(Json.line(event)));
    MarketListener printer =
        new MarketListener() {
          @Override
          public void traded(Listing listing, Trade trade) {
            print(
                "made " + trade + " " + trade.kind() + ", volume " + listing.statistics().volume());
          }

          @Override
          public void tradeCancelled(Listing listing, Trade trade) {
            print("cancelled " + trade + ", volume " + listing.statistics().volume());
          }
        };
    Stream.of(Mic.values()).forEach(mic -> venues().market(mic).listen(printer));
  }

  private void print(String line) {
    System.out.println(Times.toInstant(nowNs()) + " " + line);
  }

  /** Sets the length of a tick, which is 5 ms at first. */
  void tickEvery(Duration length) {
    tickNs = length.toNanos();
  }

  /** Makes a feed's connector throw at the end of its next call. */
  void crash(String feed) {
    toCrash.add(feed);
    config.feeds().stream()
        .filter(each -> each.name().equals(feed))
        .forEach(each -> judge.oracle().connectorCrashed(Mic.valueOf(each.identity().market())));
  }

  @Override
  public Judge judge() {
    return judge;
  }

  @Override
  public long nowNs() {
    return clock.nowNs();
  }

  @Override
  public void tick() {
    clock.advanceTo(nowNs() + tickNs);
    eventsDue += (double) eventsPerSecond * tickNs / Times.SECOND;
    int events = (int) eventsDue;
    eventsDue -= events;
    network.apply(venues -> venues.step(events));
    judge.expect(network.venues.evidence(), nowNs());
    judge.accept(SubscribeResponse.newBuilder().setSendTimeNs(nowNs()).build(), nowNs());
    if (!failures.isEmpty()) {
      throw new AssertionError("the server or its client failed", failures.get(0));
    }
  }

  @Override
  public void apply(Consumer<Venues> action) {
    network.apply(action);
  }

  @Override
  public void rate(int events) {
    eventsPerSecond = events;
  }

  @Override
  public void operate(OperateFeedRequest request) {
    String feed = request.getFeed();
    FeedAction action = request.getAction();
    Placement placement = aggregator.placement();
    switch (action) {
      case FEED_ACTION_PIN -> placement.pin(feed, true);
      case FEED_ACTION_RELEASE -> placement.pin(feed, false);
      default ->
          placement.operate(
              feed,
              new FeedCommand(
                  FeedCommand.Action.valueOf(action.name().replace("FEED_ACTION_", "")),
                  request.getNextOutgoing(),
                  request.getNextIncoming()));
    }
    letActorsRun();
  }

  @Override
  public void reschedule(String calendars) {
    for (FeedConfig feed : read(hocon + calendars).feeds()) {
      aggregator.reschedule(feed.name(), feed.calendar());
    }
  }

  @Override
  public void resolveNames(boolean resolve) {
    network.resolving = resolve;
  }

  /** Starts Lonja; if it runs, as after {@code kill -9}. */
  @Override
  public void restart() {
    judge.lostServer(nowNs());
    if (platform != null) {
      platform.kill();
    }
    platform = new VirtualPlatform(clock, network, random);
    hub = new Hub(nowNs(), config.limits());
    aggregator =
        platform.start(() -> new Aggregator(platform, config.engine(), hub, new Crashes()));
    aggregator
        .whenStopped()
        .thenRun(() -> failures.add(new AssertionError("the actors stopped; the log says why")));
    Subscription everything = Subscription.of(Selection.everything());
    aggregator.tell(
        core -> core.hub().subscribe("judge", everything, new byte[0], new Client(), core.nowNs()));
    for (FeedConfig feed : config.feeds()) {
      aggregator.startFeed(
          feed, disks.computeIfAbsent(feed.name(), name -> new Disk()), NameLookup.SYSTEM);
    }
    letActorsRun();
  }

  private void letActorsRun() {
    clock.advanceTo(nowNs() + VirtualPlatform.LONGEST_BUSY_NS);
  }

  /** A feed's stored state, which outlasts the process. */
  private static final class Disk implements StateStore {
    private Map<String, String> state = Map.of();

    @Override
    public Map<String, String> current() {
      return state;
    }

    @Override
    public void save(Map<String, String> newState) {
      state = Map.copyOf(newState);
    }
  }

  /** The supervisor would hide a connector's own fault behind a restart. */
  private final class Crashes implements Tap {
    @Override
    public void onCrash(String feed, String fault, long nowNs) {
      if (!fault.contains(CRASH)) {
        failures.add(new AssertionError(feed + " threw " + fault));
      }
    }
  }

  private final class Client implements Outlet {
    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public void send(Frame frame) {
      try {
        read(frame);
      } catch (RuntimeException | AssertionError e) {
        failures.add(e);
      }
    }

    private void read(Frame frame) {
      SubscribeResponse.Builder response = SubscribeResponse.newBuilder();
      if (frame.subscriptionId() != null) {
        response.setSubscriptionId(frame.subscriptionId());
      }
      for (int i = 0; i < frame.size(); i++) {
        Event event =
            ApiEvents.of(frame.entry(i), frame.depth()).toBuilder().setSeq(frame.seq(i)).build();
        listeners.forEach(listener -> listener.accept(event));
        response.addEvents(distortion.apply(event));
      }
      judge.accept(response.build(), nowNs());
    }

    @Override
    public void fail(Refusal why) {
      failures.add(why);
    }
  }
}
