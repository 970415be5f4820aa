package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.feed.SourceBook;
import dev.lonja.internal.ingest.FeedWiring;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.RuleCount;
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
  private final MulticastHealth health;
  private @Nullable Run run;
  private @Nullable Inflow inflow;
  private boolean onOwnRun;

  /** Whoever asks {@code inTouch} and is told no finds every feed already cut off. */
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
    health = new MulticastHealth(config, host.monotonicNs());
  }

  FeedConfig feedConfig() {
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
  boolean canRelay() {
    Run own = run;
    return own != null && (broadcast ? own.mirror.isLive() && !health.isDeaf() : onOwnRun);
  }

  Wire.FeedReport report(boolean relaying, long monotonicNs) {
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
        .setCanRelay(relaying && canRelay())
        .setLive(isLive())
        .setQuietNs(health.quietNs(monotonicNs))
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

  /** Chooses the run that the engine is given, among this node's and the other members'. */
  void review(List<Peer> members, long monotonicNs) {
    Peer provider = provider(members);
    Run own = run;
    if (own != null) {
      own.mirror.enterDay(Times.dateIn(feed.identity().zone(), host.nowNs()));
    }
    if (own != null && prefersOwn(own, provider, monotonicNs)) {
      take(own);
    } else if (provider != null) {
      follow(provider, monotonicNs);
    } else {
      cutOff(
          broadcast
              ? "this node has missed what another heard"
              : "no node runs the feed at present");
    }
    intake.review(!broadcast, monotonicNs);
    if (inflow != null || intake.isIdle()) {
      health.onWhole(intake.completeMonotonicNs());
    }
  }

  void beat(long monotonicNs) {
    relay.beat(monotonicNs);
    if (inflow != null) {
      inflow.acknowledge();
    }
  }

  void onFollow(Peer peer, Wire.Follow request, long monotonicNs) {
    if (run != null && canRelay()) {
      relay.onFollow(peer, request, run.mirror, intake, monotonicNs);
    } else {
      host.send(peer.address, Outflow.ended(feed.name(), request.getStream()));
    }
  }

  void onAck(Peer peer, Wire.Ack ack) {
    relay.onAck(peer, ack);
  }

  void onFrame(Peer peer, Wire.Frame frame, long monotonicNs) {
    Inflow flow = inflow;
    if (flow == null || !flow.is(peer, frame.getStream())) {
      return;
    }
    Batch batch = flow.accept(frame, monotonicNs);
    boolean current = flow.isCurrent(monotonicNs - config.silenceNs());
    if (!current) {
      showLag(flow);
    }
    if (batch != null) {
      intake.pass(batch);
      intake.learn(frame.getKnownList(), monotonicNs);
      if (frame.hasOpening()) {
        intake.onOpening(frame.getOpening(), monotonicNs);
      }
    }
    if (current) {
      intake.trust();
    }
  }

  /** The present provider while it can relay the feed, and otherwise the one with most books. */
  private @Nullable Peer provider(List<Peer> members) {
    return members.stream()
        .filter(peer -> peer.report(feed).getCanRelay())
        .max(
            Comparator.comparing((Peer peer) -> inflow != null && inflow.provider == peer)
                .thenComparingInt(peer -> peer.report(feed).getWholeBooks()))
        .orElse(null);
  }

  private boolean prefersOwn(Run own, @Nullable Peer provider, long monotonicNs) {
    if (!broadcast) {
      return own.permitted.getAsBoolean();
    }
    Wire.FeedReport theirs =
        provider == null ? Wire.FeedReport.getDefaultInstance() : provider.report(feed);
    health.review(own.mirror, provider, theirs, monotonicNs);
    Inflow flow = inflow;
    if (provider == null) {
      return !health.isDeaf();
    }
    if (!health.isGood()) {
      return onOwnRun && !health.isDeaf() && health.steadyNs(monotonicNs) < GRACE_NS;
    }
    // Until this node's run shows the last book that came, it might take a book back in time.
    return flow == null
        || flow.provider != provider
        || !flow.isCurrent(monotonicNs - config.silenceNs())
        || (health.steadyNs(monotonicNs) >= STEADY * config.silenceNs()
            && flow.isMatchedBy(own.mirror));
  }

  private void take(Run own) {
    if (!onOwnRun) {
      leaveSource();
      onOwnRun = true;
      if (intake.isLive() && !own.mirror.isLive()) {
        showAbsence("no node has the feed live");
      }
      long leftMonotonicNs = intake.completeMonotonicNs();
      if (!intake.facts.covers(leftMonotonicNs)
          || (broadcast && health.firstLiveMonotonicNs() > leftMonotonicNs)) {
        intake.onHole();
      }
      Batch batch = intake.missedSince(leftMonotonicNs);
      own.mirror.events().forEach(batch::add);
      intake.pass(batch);
    }
    intake.trust();
  }

  private void follow(Peer provider, long monotonicNs) {
    Inflow flow = inflow;
    if (flow == null
        || flow.provider != provider
        || flow.isLost(monotonicNs - config.timeoutNs())) {
      leaveSource();
      if (broadcast) {
        intake.goBackTo(health.wholeMonotonicNs());
      }
      flow = new Inflow(host, provider, feed.name(), intake.completeMonotonicNs());
      inflow = flow;
    }
    if (!flow.isCurrent(monotonicNs - config.silenceNs())) {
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
    if (intake.liveMonotonicNs() == Times.NONE) {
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

    /**
     * The present batch with both sides of each book. The engine may have had others in between.
     */
    private final Batch whole = new Batch(feed.name());

    Run(BooleanSupplier permitted) {
      this.permitted = permitted;
    }

    @Override
    public boolean maySend() {
      return permitted.getAsBoolean();
    }

    @Override
    public void deliver(Batch batch) {
      boolean publishing = inTouch.getAsBoolean();
      if (!permitted.getAsBoolean()) {
        return;
      }
      long monotonicNs = host.monotonicNs();
      boolean wasLive = mirror.isLive();
      boolean hasData = false;
      whole.begin(batch.receivedNs());
      for (int i = 0; i < batch.size(); i++) {
        Batch.Item item = batch.get(i);
        // Each node's intake tells its own engine what was published earlier.
        if (!(item.event() instanceof PublishedEarlier)) {
          hasData |= accept(item, publishing, monotonicNs);
        }
      }
      if (hasData) {
        health.onData(monotonicNs);
      }
      if ((hasData || !wasLive) && mirror.isLive()) {
        health.onLive(monotonicNs);
      }
      if (publishing) {
        relay.endBatch();
      }
      if (publishing && onOwnRun) {
        intake.pass(whole);
      }
    }

    /** Takes one item, and says whether it is market data. */
    private boolean accept(Batch.Item item, boolean publishing, long monotonicNs) {
      Event event = item.event();
      SourceBook book = event == null ? mirror.update(item) : null;
      if (book != null) {
        whole.setPosition(item.session(), item.number());
        whole.addBook(book.instrument(), book.bids(), book.asks(), book.reason(), book.timeNs());
      } else {
        whole.add(item);
      }
      if (event != null && FactLog.isFact(event)) {
        intake.facts.note(item, monotonicNs);
      }
      if (publishing) {
        relay.add(item, book);
      }
      return event == null || mirror.accept(event);
    }
  }
}
