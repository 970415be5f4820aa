package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.connector.FeedCommand;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Member;
import dev.lonja.internal.runtime.RuleCount;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * One node's part in the cluster, as a plain state machine that one thread owns. Before anything is
 * published or served it checks that a majority has lately confirmed it, so a node that wakes from
 * a freeze finds out before its subscribers do.
 */
final class Node {
  /** How often {@link #onTimer} is due. Every second time, beats go out. */
  static final long TIMER_NS = 50 * Times.MILLISECOND;

  private static final Logger LOG = LoggerFactory.getLogger("cluster");
  private static final String JOINING =
      "this node is not yet in touch with a majority of cluster.nodes";
  private static final String CUT_OFF = "this node is cut off from the majority of cluster.nodes";
  private static final String LEAVING = "this node is stopping";

  /** A feed as this node begins with it: its file, and what the journal knows of an earlier run. */
  record Start(FeedConfig feed, StateStore file, @Nullable EarlierRun earlier) {}

  private final ClusterConfig config;
  private final Host host;
  private final Quorum quorum;
  private final Registers registers;
  private final FixLease tenure;
  private final CommandRouter orders;
  private final Joining joining;
  private final Roster roster;

  /** The best priority first, so that after a break no standby is live before its better. */
  private final Map<String, ClusteredFeed> lanes = new LinkedHashMap<>();

  private final Map<String, Long> behindSinceTick = new HashMap<>();
  private @Nullable Refusal refusal;
  private String whyNotServing = "";
  private boolean inTouch;
  private boolean leaving;
  private boolean beatAsked;
  private long timers;

  Node(ClusterConfig config, Host host, long incarnation, List<Start> feeds) {
    this.config = config;
    this.host = host;
    quorum = new Quorum(config, incarnation, host.tick());
    registers = new Registers(host, this::beatSoon);
    orders = new CommandRouter(host, registers, lanes);
    joining = new Joining(config, host, quorum);
    roster = new Roster(config, quorum);
    feeds.stream()
        .sorted(Comparator.comparingInt(start -> start.feed.priority()))
        .forEach(this::add);
    List<ClusteredFeed> exclusive =
        lanes.values().stream().filter(lane -> !lane.isBroadcast()).toList();
    tenure = new FixLease(config, host, quorum, registers, exclusive);
    cutOff(JOINING);
    roster.review(describe(host.tick()).build(), host.tick());
  }

  /** Safe on any thread. */
  List<Member> members() {
    return roster.members();
  }

  List<RuleCount> rulesElsewhere(String feed) {
    return roster.rulesOf(feed, host.tick());
  }

  /** Why this node cannot serve current data at this instant, if it cannot. */
  @Nullable Refusal refusal() {
    checkTouch();
    return refusal;
  }

  void onTimer() {
    checkTouch();
    long tick = host.tick();
    review(tick);
    orders.review(tick);
    registers.review(tick);
    if (!leaving) {
      joining.review(tick);
    }
    if (timers++ % 2 == 0) {
      roster.review(beat(), tick);
      lanes.values().forEach(lane -> lane.beat(tick));
    }
  }

  void onMessage(Message message) {
    Wire.Envelope envelope = message.envelope();
    Peer peer = quorum.peer(envelope.getFrom());
    if (peer == null) {
      return;
    }
    long tick = host.tick();
    peer.otherVersion = Message.isReadable(envelope) ? 0 : Math.max(1, envelope.getVersion());
    boolean confirmed = checkTouch();
    if (peer.otherVersion > 0) {
      peer.heardTick = tick;
    } else if (envelope.hasBeat()) {
      onBeat(peer, envelope, tick);
    } else if (confirmed) {
      switch (envelope.getBodyCase()) {
        case FRAME ->
            with(
                envelope.getFrame().getFeed(),
                lane -> lane.onFrame(peer, envelope.getFrame(), message.events(), tick));
        case ACK -> with(envelope.getAck().getFeed(), lane -> lane.onAck(peer, envelope.getAck()));
        case FOLLOW ->
            with(
                envelope.getFollow().getFeed(),
                lane -> lane.onFollow(peer, envelope.getFollow(), tick));
        case ORDER -> orders.onOrder(peer, envelope.getOrder(), tick);
        case OUTCOME -> orders.onOutcome(envelope.getOutcome());
        default -> {}
      }
    } else if (envelope.hasFollow()) {
      host.send(
          peer.address,
          Outflow.ended(envelope.getFollow().getFeed(), envelope.getFollow().getStream()));
    }
  }

  /** Pekko's view of the members has changed. It is empty while this node belongs to no cluster. */
  void onView(Map<String, Member.State> members) {
    checkTouch();
    quorum.onView(members, host.tick());
    checkTouch();
  }

  /** Pekko has put the singleton on this node. */
  void onElected() {
    tenure.onElected();
    beatSoon();
  }

  /** Pekko is moving the singleton. The action is run once the FIX feeds have stopped. */
  void onDismissed(Runnable done) {
    tenure.resign(
        () -> {
          beatSoon();
          done.run();
        });
  }

  /** Sends subscribers and followers elsewhere. The FIX feeds go on until they are handed over. */
  void beginToLeave() {
    leaving = true;
    serveUnless(LEAVING);
    beatSoon();
  }

  boolean isInTouch() {
    return checkTouch();
  }

  void operate(String feed, FeedCommand command, CompletableFuture<Boolean> understood) {
    orders.operate(laneForOrder(feed), command, quorum.fellows(host.tick()), understood);
  }

  void pin(String feed, boolean pinned) {
    orders.pin(laneForOrder(feed), pinned);
  }

  private void add(Start start) {
    ClusteredFeed lane =
        new ClusteredFeed(start.feed, config, host, this::checkTouch, start.earlier);
    lanes.put(lane.name(), lane);
    if (lane.isBroadcast()) {
      lane.run(start.file, () -> true);
    } else {
      registers.load(lane.name(), start.file.current());
    }
  }

  private void onBeat(Peer peer, Wire.Envelope envelope, long tick) {
    // A lease that has run out must be seen to have, before any new answer can renew it.
    tenure.review(tick);
    if (!quorum.onBeat(peer, envelope.getIncarnation(), envelope.getBeat(), tick)) {
      return;
    }
    if (quorum.stateOf(peer.address) != Member.State.ABSENT
        || config.nodes().contains(peer.address)) {
      envelope.getBeat().getRegistersList().stream()
          .filter(registers::merge)
          .forEach(orders::onRegister);
    }
    review(tick);
  }

  /** Whether a majority confirms this node. If that has just ended, everything is cut off. */
  private boolean checkTouch() {
    if (inTouch && !quorum.isInTouch(host.tick())) {
      inTouch = false;
      cutOff(CUT_OFF);
    }
    return inTouch;
  }

  private void cutOff(String why) {
    List<ClusteredFeed> standbysFirst = new ArrayList<>(lanes.values());
    Collections.reverse(standbysFirst);
    standbysFirst.forEach(lane -> lane.cutOff(why));
    serveUnless(leaving ? LEAVING : why);
  }

  private void review(long tick) {
    quorum.review(tick);
    tenure.review(tick);
    // Only a fresh answer ends a break, or a node that is barely heard would come and go.
    inTouch |= quorum.isInTouch(tick + config.silenceNs() / 2);
    if (checkTouch()) {
      List<Peer> fellows = quorum.fellows(tick);
      lanes.values().forEach(lane -> lane.review(fellows, tick));
      serveUnless(leaving ? LEAVING : whyBehind(fellows, tick));
    }
  }

  /** A node is no place for subscribers while it lacks a feed that another has live. */
  private String whyBehind(List<Peer> fellows, long tick) {
    String why = "";
    for (ClusteredFeed lane : lanes.values()) {
      if (lane.isLive() || fellows.stream().noneMatch(peer -> peer.report(lane.feed()).getLive())) {
        behindSinceTick.remove(lane.name());
      } else {
        long behindNs = tick - behindSinceTick.computeIfAbsent(lane.name(), unused -> tick);
        if (refusal != null || behindNs >= 2 * config.silenceNs()) {
          why = "this node is catching up with the others";
        }
      }
    }
    return why;
  }

  /** Serves, unless there is a reason not to. */
  private void serveUnless(String why) {
    if (why.equals(whyNotServing)) {
      return;
    }
    whyNotServing = why;
    refusal = why.isEmpty() ? null : new Refusal(Refusal.Kind.UNAVAILABLE, why + ": try another");
    LOG.atLevel(why.equals(CUT_OFF) ? Level.WARN : Level.INFO)
        .log(why.isEmpty() ? "serving subscribers" : "not serving subscribers: " + why);
    host.serve(refusal);
  }

  private void beatSoon() {
    if (!beatAsked) {
      beatAsked = true;
      host.later(
          () -> {
            beatAsked = false;
            tenure.review(host.tick());
            beat();
          });
    }
  }

  private Wire.Beat beat() {
    long tick = host.tick();
    Wire.Beat.Builder beat = describe(tick).addAllRegisters(registers.all());
    for (Peer peer : quorum.peers()) {
      quorum.address(beat, peer, tick);
      host.send(peer.address, Wire.Envelope.newBuilder().setBeat(beat));
    }
    return beat.build();
  }

  private Wire.Beat.Builder describe(long tick) {
    Wire.Beat.Builder beat =
        Wire.Beat.newBuilder()
            .setName(config.name())
            .setJoined(quorum.hasJoined())
            .setInTouch(checkTouch())
            .setServing(refusal == null)
            .setSubscribers(host.subscribers())
            .addAllNodes(config.nodes());
    lanes.values().forEach(lane -> beat.addFeeds(lane.report(inTouch, tick)));
    return beat;
  }

  private ClusteredFeed laneForOrder(String feed) {
    if (!checkTouch()) {
      throw new Refusal(Refusal.Kind.UNAVAILABLE, whyNotServing + ": give the command to another");
    }
    return Objects.requireNonNull(lanes.get(feed));
  }

  private void with(String feed, Consumer<ClusteredFeed> action) {
    ClusteredFeed lane = lanes.get(feed);
    if (lane != null) {
      action.accept(lane);
    }
  }
}
