package dev.lonja.internal.drill;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.engine.Engine;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.FeedInput;
import dev.lonja.internal.grpc.ApiEvents;
import dev.lonja.internal.hub.Frame;
import dev.lonja.internal.hub.Hub;
import dev.lonja.internal.hub.Outlet;
import dev.lonja.internal.hub.Refusal;
import dev.lonja.internal.hub.Selection;
import dev.lonja.internal.hub.Subscription;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.settings.Settings;
import dev.lonja.internal.simulator.Configuration;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.v1.Event;
import dev.lonja.v1.FeedAction;
import dev.lonja.v1.OperateFeedRequest;
import dev.lonja.v1.SubscribeResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Consumer;

/**
 * The real feeds, engine and hub against the simulated venues, with no socket, thread or clock. The
 * same seed gives the same run.
 */
final class VirtualStage implements Stage {
  /** A Tuesday, in trading hours in both Madrid and Mexico City. */
  static final Instant START = Instant.parse("2027-01-12T15:00:00Z");

  /** The longest that a book may stay live after evidence of loss: the path, and line-wait. */
  private static final Duration ALLOWANCE =
      Duration.ofMillis(20).plusNanos(2 * VirtualNetwork.LONGEST_DELAY_NS);

  private static final List<Venue> CONNECTORS = Venue.installed();

  private final VirtualClock clock;
  private final VirtualNetwork network;
  private final String hocon;
  private final ServerConfig config;
  private final Map<String, VirtualFeed> feeds = new LinkedHashMap<>();
  private final List<Consumer<Event>> listeners = new ArrayList<>();
  private final Judge judge;
  private Engine engine;
  private Hub hub;
  private long tickNs = 5 * Times.MILLISECOND;
  private int eventsPerSecond;
  private double eventsDue;

  /** Opens the venues and lets {@code before} happen there. Lonja is not yet started. */
  VirtualStage(
      long seed, SimulationOptions options, String extra, Instant start, Consumer<Venues> before) {
    clock = new VirtualClock(Times.of(start));
    network = new VirtualNetwork(options, clock, new Random(seed));
    network.apply(before);
    clock.advanceTo(clock.nowNs() + Times.SECOND);
    judge = new Judge(network.venues.oracle(), ALLOWANCE);
    hocon = Configuration.of(options, network.addresses, 1) + extra;
    config = read(hocon);
  }

  private static ServerConfig read(String text) {
    return ServerConfig.read(
        Settings.of(ConfigFactory.parseString(text).resolve().root(), Path.of(".")), CONNECTORS);
  }

  /** The drill's venues and timers, with all live and INTRA heard from its first message. */
  static VirtualStage ofDrill(long seed) {
    VirtualStage stage =
        new VirtualStage(seed, Drill.options(seed), Drill.TIMERS, START, venues -> {});
    stage.restart();
    stage.apply(venues -> venues.intra().newSession());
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

  void listen(Consumer<Event> listener) {
    listeners.add(listener);
  }

  /** Sets the length of a tick, which is 5 ms at first. */
  void tickEvery(Duration length) {
    tickNs = length.toNanos();
  }

  /** Replaces a feed's connector, as its supervisor does when it has thrown. */
  void crash(String name) {
    VirtualFeed feed = feeds.get(name);
    Map<String, String> disk = feed.kill();
    accept(Batch.ofCrash(feed.config, "a fault", nowNs()));
    start(feed.config, disk);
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
    work();
    judge.accept(SubscribeResponse.newBuilder().setSendTimeNs(nowNs()).build(), nowNs());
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
    switch (action) {
      case FEED_ACTION_PIN -> engine.pin(feed, nowNs());
      case FEED_ACTION_RELEASE -> engine.release(feed, nowNs());
      default -> {
        var command = FeedCommand.Action.valueOf(action.name().replace("FEED_ACTION_", ""));
        feeds
            .get(feed)
            .input(
                new FeedInput.Command(
                    new FeedCommand(
                        command, request.getNextOutgoing(), request.getNextIncoming())));
      }
    }
    work();
  }

  @Override
  public void reschedule(String calendars) {
    for (FeedConfig feed : read(hocon + calendars).feeds()) {
      feeds.get(feed.name()).input(new FeedInput.Reschedule(feed.calendar()));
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
    hub = new Hub(nowNs(), config.limits());
    engine = new Engine(config.engine(), hub, nowNs());
    hub.subscribe(
        "judge", Subscription.of(Selection.everything()), new byte[0], new Client(), nowNs());

    for (FeedConfig feed : config.feeds()) {
      VirtualFeed earlier = feeds.get(feed.name());
      start(feed, earlier == null ? Map.of() : earlier.kill());
    }
  }

  private void start(FeedConfig feed, Map<String, String> disk) {
    VirtualFeed life = new VirtualFeed(feed, disk, clock, network, this::accept);
    feeds.put(feed.name(), life);
    life.input(new FeedInput.Start());
  }

  private void accept(Batch batch) {
    engine.accept(batch);
    work();
  }

  private void work() {
    engine.settle(nowNs());
    while (hub.hasWork()) {
      hub.flush(nowNs());
    }
  }

  private final class Client implements Outlet {
    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public void send(Frame frame) {
      SubscribeResponse.Builder response = SubscribeResponse.newBuilder();
      if (frame.subscriptionId() != null) {
        response.setSubscriptionId(frame.subscriptionId());
      }
      for (int i = 0; i < frame.size(); i++) {
        Event event =
            ApiEvents.of(frame.entry(i), frame.depth()).toBuilder().setSeq(frame.seq(i)).build();
        listeners.forEach(listener -> listener.accept(event));
        response.addEvents(event);
      }
      judge.accept(response.build(), nowNs());
    }

    @Override
    public void fail(Refusal why) {
      throw why;
    }
  }
}
