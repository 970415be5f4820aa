package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedBooks;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.FeedWiring;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.RuleCount;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One feed on this node: its own run, if it has one; which run its engine is given; and the nodes
 * that take it from here. A FIX feed has one run in the cluster. A multicast feed has one on every
 * node, and a node takes another's only while that is better than its own.
 */
final class ClusteredFeed {
  /** How long this node's own run may falter before another's is taken. */
  private static final long GRACE_NS = 50 * Times.MILLISECOND;

  /** For how many silences it must be good again before it is taken back. */
  private static final int STEADY = 5;

  private final FeedConfig feed;
  private final boolean broadcast;
  private final ClusterConfig config;
  private final Host host;
  private final BooleanSupplier inTouch;
  private final Intake intake;
  private final Relay relay;
  private final MulticastHealth hearing;
  private @Nullable Run run;
  private @Nullable Inflow inflow;
  private boolean onOwnRun;

  /** Whoever asks {@code inTouch} and is told no finds every lane already cut off. */
  ClusteredFeed(
      FeedConfig feed,
      ClusterConfig config,
      Host host,
      BooleanSupplier inTouch,
      @Nullable EarlierRun earlier) {
    this.feed = feed;
    this.config = config;
    this.host = host;
    this.inTouch = inTouch;
    broadcast = config.broadcast().contains(feed.type());
    intake = new Intake(feed, config, host, earlier);
    relay = new Relay(config, host);
    hearing = new MulticastHealth(config, host.tick());
  }

  FeedConfig feed() {
    return feed;
  }

  String name() {
    return feed.name();
  }

  boolean isBroadcast() {
    return broadcast;
  }

  boolean isLive() {
    return intake.isLive();
  }

  /** Whether this node takes the feed from the venue itself, and others may take it from here. */
  boolean isOffered() {
    Run own = run;
    return own != null && (broadcast ? own.mirror.isLive() && !hearing.isDeaf() : onOwnRun);
  }

  Wire.FeedReport report(boolean offering, long tick) {
    Wire.FeedReport.Builder report = Wire.FeedReport.newBuilder();
    if (run != null) {
      run.mirror.describe(report);
    }
    for (RuleCount rule : host.rules(feed.name())) {
      if (rule.count() > 0) {
        report
            .addRulesBuilder()
            .setName(rule.name())
            .setMeaning(rule.meaning())
            .setCount(rule.count());
      }
    }
    return report
        .setName(feed.name())
        .setType(feed.type())
        .setMarket(feed.market())
        .setPriority(feed.priority())
        .setOffered(offering && isOffered())
        .setLive(isLive())
        .setQuietNs(hearing.quietNs(tick))
        .build();
  }

  /** Starts a connector here. It sends and publishes only while {@code permitted}. */
  void run(StateStore state, BooleanSupplier permitted) {
    Run started = new Run(permitted);
    run = started;
    host.startFeed(feed, state, broadcast ? null : intake.handOver(), started);
  }

  void halt(Runnable stopped) {
    host.stopFeed(
        feed.name(),
        () -> {
          run = null;
          relay.endAll();
          onOwnRun = false;
          stopped.run();
        });
  }

  /** Takes nothing more from anywhere, and gives nothing. */
  void cutOff(String why) {
    leaveSource();
    relay.endAll();
    showAbsence(why);
  }

  /** Chooses the run that the engine is given, among this node's and its fellows'. */
  void review(List<Peer> fellows, long tick) {
    Peer provider = provider(fellows);
    Run own = run;
    if (own != null) {
      own.mirror.enterDay(Times.dateIn(feed.identity().zone(), host.nowNs()));
    }
    if (own != null && prefersOwn(own, provider, tick)) {
      take(own);
    } else if (provider != null) {
      follow(provider, tick);
    } else {
      cutOff(
          broadcast
              ? "this node has missed what another heard"
              : "no node runs the feed at present");
    }
    intake.review(!broadcast, tick);
    if (inflow != null || intake.isIdle()) {
      hearing.onWhole(intake.completeTick());
    }
  }

  void beat(long tick) {
    relay.beat(tick);
    if (inflow != null) {
      inflow.acknowledge();
    }
  }

  void onFollow(Peer peer, Wire.Follow request, long tick) {
    if (run != null && isOffered()) {
      relay.onFollow(peer, request, run.mirror, intake, tick);
    } else {
      host.send(peer.address, Outflow.ended(feed.name(), request.getStream()));
    }
  }

  void onAck(Peer peer, Wire.Ack ack) {
    relay.onAck(peer, ack);
  }

  void onFrame(Peer peer, Wire.Frame frame, List<Event> events, long tick) {
    Inflow flow = inflow;
    if (flow == null || !flow.is(peer, frame.getStream())) {
      return;
    }
    boolean accepted = flow.accept(frame, events, tick);
    boolean current = flow.isCurrent(tick - config.silenceNs());
    if (!current) {
      showLag(flow);
    }
    if (accepted) {
      intake.pass(events, host.nowNs(), flow::onConsumed);
      intake.learn(frame.getKnownList(), tick);
      if (frame.hasOpening()) {
        intake.onOpening(frame.getOpening(), tick);
      }
    }
    if (current) {
      intake.trust();
    }
  }

  /** The present provider while it offers the feed, and otherwise the one with most books. */
  private @Nullable Peer provider(List<Peer> fellows) {
    return fellows.stream()
        .filter(peer -> peer.report(feed).getOffered())
        .max(
            Comparator.comparing((Peer peer) -> inflow != null && inflow.provider == peer)
                .thenComparingInt(peer -> peer.report(feed).getWholeBooks()))
        .orElse(null);
  }

  private boolean prefersOwn(Run own, @Nullable Peer provider, long tick) {
    if (!broadcast) {
      return own.permitted.getAsBoolean();
    }
    Wire.FeedReport theirs =
        provider == null ? Wire.FeedReport.getDefaultInstance() : provider.report(feed);
    hearing.review(own.mirror, provider, theirs, tick);
    Inflow flow = inflow;
    if (provider == null) {
      return !hearing.isDeaf();
    }
    if (!hearing.isGood()) {
      return onOwnRun && !hearing.isDeaf() && hearing.steadyNs(tick) < GRACE_NS;
    }
    // Until this node's run shows the last book that came, it might take a book back in time.
    return flow == null
        || flow.provider != provider
        || !flow.isCurrent(tick - config.silenceNs())
        || (hearing.steadyNs(tick) >= STEADY * config.silenceNs()
            && (flow.lastBook == null || own.mirror.shows(flow.lastBook)));
  }

  private void take(Run own) {
    if (!onOwnRun) {
      leaveSource();
      onOwnRun = true;
      if (intake.isLive() && !own.mirror.isLive()) {
        showAbsence("no node has the feed live");
      }
      long leftTick = intake.completeTick();
      if (!intake.facts.covers(leftTick) || (broadcast && hearing.firstLiveTick() > leftTick)) {
        intake.onHole();
      }
      List<Event> events =
          new ArrayList<>(leftTick == Times.NONE ? List.of() : intake.missedSince(leftTick));
      events.addAll(own.mirror.events());
      intake.pass(events, host.nowNs(), () -> {});
    }
    intake.trust();
  }

  private void follow(Peer provider, long tick) {
    Inflow flow = inflow;
    if (flow == null || flow.provider != provider || flow.isLost(tick - config.timeoutNs())) {
      leaveSource();
      if (broadcast) {
        intake.goBackTo(hearing.wholeTick());
      }
      flow = new Inflow(host, provider, feed.name(), intake.completeTick());
      inflow = flow;
    }
    if (!flow.isCurrent(tick - config.silenceNs())) {
      showLag(flow);
    }
  }

  private void leaveSource() {
    if (inflow != null) {
      inflow.end();
    }
    inflow = null;
    onOwnRun = false;
  }

  private void showLag(Inflow flow) {
    String node = flow.provider.name();
    if (flow.isOpen()) {
      intake.doubt(
          FeedStatus.State.DOWN, Reason.Code.SILENCE, "nothing current has come from " + node);
    } else {
      intake.doubt(
          FeedStatus.State.RECOVERING,
          Reason.Code.AWAITING_REFRESH,
          "taking the feed from " + node);
    }
  }

  private void showAbsence(String why) {
    if (intake.liveTick() == Times.NONE) {
      intake.doubt(FeedStatus.State.CONNECTING, Reason.Code.CONNECTING, why);
    } else {
      intake.doubt(FeedStatus.State.DOWN, Reason.Code.DISCONNECTED, why);
    }
  }

  /** One life of the feed's connector on this node. */
  private final class Run implements FeedWiring.Consumer {
    final BooleanSupplier permitted;
    final Mirror mirror =
        new Mirror(
            intake.status(
                FeedStatus.State.CONNECTING, new Reason(Reason.Code.CONNECTING, "starting")));

    private final FeedBooks books = new FeedBooks();

    Run(BooleanSupplier permitted) {
      this.permitted = permitted;
    }

    @Override
    public boolean maySend() {
      return permitted.getAsBoolean();
    }

    @Override
    public void deliver(Batch batch) {
      boolean held = permitted.getAsBoolean();
      boolean publishing = inTouch.getAsBoolean() && held;
      List<Event> events = books.eventsOf(batch);
      if (!mirror.isLive()) {
        // Each node's intake tells its own engine what was published earlier.
        events = events.stream().filter(event -> !(event instanceof PublishedEarlier)).toList();
      }
      if (held) {
        remember(events, host.tick());
      }
      if (publishing) {
        relay.publish(events);
      }
      if (publishing && onOwnRun) {
        intake.pass(events, batch.receivedNs(), () -> {});
      }
    }

    private void remember(List<Event> events, long tick) {
      boolean news = !mirror.isLive();
      for (int i = 0; i < events.size(); i++) {
        Event event = events.get(i);
        mirror.accept(event);
        if (FactLog.isFact(event)) {
          intake.facts.note(event, tick);
        }
        switch (event.type()) {
          case BOOK, TRADE, TRADE_RECAP, STATISTICS -> {
            hearing.onData(tick);
            news = true;
          }
          default -> {}
        }
      }
      if (news && mirror.isLive()) {
        hearing.onLive(tick);
      }
    }
  }
}
