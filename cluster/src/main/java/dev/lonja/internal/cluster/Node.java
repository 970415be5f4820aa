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

  /** Why a node does not serve. */
  private enum Outage {
    JOINING("this node is not yet in touch with a majority of cluster.nodes"),
    CUT_OFF("this node is cut off from the majority of cluster.nodes"),
    BEHIND("this node is catching up with the others"),
    LEAVING("this node is stopping");

    final String text;

    Outage(String text) {
      this.text = text;
    }

    Refusal refusal(String advice) {
      return new Refusal(Refusal.Kind.UNAVAILABLE, text + ": " + advice);
    }
  }

  /** A feed as this node begins with it: its file, and what the journal knows of an earlier run. */
  record Start(FeedConfig feed, StateStore file, @Nullable EarlierRun earlier) {}

  private final ClusterConfig config;
  private final Host host;
  private final Quorum quorum;
  private final Registers registers;
  private final FixLease lease;
  private final CommandRouter commands;
  private final Joining joining;
  private final Roster roster;

  /** The best priority first, so that after a break no standby is live before its better. */
  private final Map<String, ClusteredFeed> feeds = new LinkedHashMap<>();

  private final Map<String, Long> behindSinceMonotonicNs = new HashMap<>();
  private volatile @Nullable Outage outage;
  private boolean inTouch;
  private boolean leaving;
  private boolean beatAsked;
  private long timers;

  Node(ClusterConfig config, Host host, long incarnation, List<Start> starts) {
    this.config = config;
    this.host = host;
    quorum = new Quorum(config, incarnation, host.monotonicNs());
    registers = new Registers(host, this::beatSoon);
    commands = new CommandRouter(host, registers, feeds);
    joining = new Joining(config, host, quorum);
    roster = new Roster(config, quorum);
    starts.stream()
        .sorted(Comparator.comparingInt(start -> start.feed.priority()))
        .forEach(this::add);
    List<ClusteredFeed> exclusive =
        feeds.values().stream().filter(feed -> !feed.isBroadcast()).toList();
    lease = new FixLease(config, host, quorum, registers, exclusive);
    cutOff(Outage.JOINING);
    roster.review(describe(host.monotonicNs()).build(), host.monotonicNs());
  }

  /** Safe on any thread. */
  List<Member> members() {
    return roster.members();
  }

  List<RuleCount> rulesElsewhere(String feed) {
    return roster.rulesOf(feed, host.monotonicNs());
  }

  /** Why this node cannot serve current data at this instant, if it cannot. Safe on any thread. */
  @Nullable Refusal refusal() {
    // The outage is read last, because it is set before a new answer can confirm the node again.
    boolean confirmed = quorum.isInTouch(host.monotonicNs());
    Outage known = outage;
    Outage why = known == null && !confirmed ? Outage.CUT_OFF : known;
    return why == null ? null : why.refusal("try another");
  }

  void onTimer() {
    checkTouch();
    long monotonicNs = host.monotonicNs();
    review(monotonicNs);
    commands.review(monotonicNs);
    registers.review(monotonicNs);
    if (!leaving) {
      joining.review(monotonicNs);
    }
    if (timers++ % 2 == 0) {
      roster.review(beat(), monotonicNs);
      feeds.values().forEach(feed -> feed.beat(monotonicNs));
    }
  }

  void onMessage(Message message) {
    Wire.Envelope envelope = message.envelope();
    Peer peer = quorum.peer(envelope.getFrom());
    if (peer == null) {
      return;
    }
    long monotonicNs = host.monotonicNs();
    peer.otherVersion = message.isReadable() ? 0 : Math.max(1, envelope.getVersion());
    boolean confirmed = checkTouch();
    if (peer.otherVersion > 0) {
      peer.heardMonotonicNs = monotonicNs;
    } else if (envelope.hasBeat()) {
      onBeat(peer, envelope, monotonicNs);
    } else if (confirmed) {
      switch (envelope.getBodyCase()) {
        case FRAME ->
            with(
                envelope.getFrame().getFeed(),
                feed -> feed.onFrame(peer, envelope.getFrame(), monotonicNs));
        case ACK -> with(envelope.getAck().getFeed(), feed -> feed.onAck(peer, envelope.getAck()));
        case FOLLOW ->
            with(
                envelope.getFollow().getFeed(),
                feed -> feed.onFollow(peer, envelope.getFollow(), monotonicNs));
        case COMMAND -> commands.onCommand(peer, envelope.getCommand(), monotonicNs);
        case OUTCOME -> commands.onOutcome(envelope.getOutcome());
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
    quorum.onView(members, host.monotonicNs());
    checkTouch();
  }

  /** Pekko has put the singleton on this node. */
  void onElected() {
    lease.onElected();
    beatSoon();
  }

  /** Pekko is moving the singleton. The action is run once the FIX feeds have stopped. */
  void onDismissed(Runnable done) {
    lease.resign(
        () -> {
          beatSoon();
          done.run();
        });
  }

  /** Sends subscribers and followers elsewhere. The FIX feeds go on until they are handed over. */
  void beginToLeave() {
    leaving = true;
    serveUnless(Outage.LEAVING);
    beatSoon();
  }

  boolean isInTouch() {
    return checkTouch();
  }

  void operate(String name, FeedCommand command, CompletableFuture<Boolean> understood) {
    commands.operate(
        feedForCommand(name), command, quorum.answeringMembers(host.monotonicNs()), understood);
  }

  void pin(String name, boolean pinned) {
    commands.pin(feedForCommand(name), pinned);
  }

  private void add(Start start) {
    ClusteredFeed feed =
        new ClusteredFeed(start.feed, config, host, this::checkTouch, start.earlier);
    feeds.put(feed.name(), feed);
    if (feed.isBroadcast()) {
      feed.run(start.file, () -> true);
    } else {
      registers.load(feed.name(), start.file.current());
    }
  }

  private void onBeat(Peer peer, Wire.Envelope envelope, long monotonicNs) {
    // A lease that has run out must be seen to have, before any new answer can renew it.
    lease.review(monotonicNs);
    if (!quorum.onBeat(peer, envelope.getIncarnation(), envelope.getBeat(), monotonicNs)) {
      return;
    }
    if (quorum.stateOf(peer.address) != Member.State.ABSENT
        || config.nodes().contains(peer.address)) {
      envelope.getBeat().getRegistersList().stream()
          .filter(registers::merge)
          .forEach(commands::onRegister);
    }
    review(monotonicNs);
  }

  /** Whether a majority confirms this node. If that has just ended, everything is cut off. */
  private boolean checkTouch() {
    if (inTouch && !quorum.isInTouch(host.monotonicNs())) {
      inTouch = false;
      cutOff(Outage.CUT_OFF);
    }
    return inTouch;
  }

  private void cutOff(Outage why) {
    List<ClusteredFeed> standbysFirst = new ArrayList<>(feeds.values());
    Collections.reverse(standbysFirst);
    standbysFirst.forEach(feed -> feed.cutOff(why.text));
    serveUnless(leaving ? Outage.LEAVING : why);
  }

  private void review(long monotonicNs) {
    quorum.review(monotonicNs);
    lease.review(monotonicNs);
    // Only a fresh answer ends a break, or a node that is barely heard would come and go.
    inTouch |= quorum.isInTouch(monotonicNs + config.silenceNs() / 2);
    if (checkTouch()) {
      List<Peer> members = quorum.answeringMembers(monotonicNs);
      feeds.values().forEach(feed -> feed.review(members, monotonicNs));
      serveUnless(leaving ? Outage.LEAVING : whyBehind(members, monotonicNs));
    }
  }

  /** A node is no place for subscribers while it lacks a feed that another has live. */
  private @Nullable Outage whyBehind(List<Peer> members, long monotonicNs) {
    Outage why = null;
    for (ClusteredFeed feed : feeds.values()) {
      if (feed.isLive()
          || members.stream().noneMatch(peer -> peer.report(feed.feedConfig()).getLive())) {
        behindSinceMonotonicNs.remove(feed.name());
      } else {
        long behindNs =
            monotonicNs
                - behindSinceMonotonicNs.computeIfAbsent(feed.name(), unused -> monotonicNs);
        if (outage != null || behindNs >= 2 * config.silenceNs()) {
          why = Outage.BEHIND;
        }
      }
    }
    return why;
  }

  /** Serves, unless there is a reason not to. */
  private void serveUnless(@Nullable Outage why) {
    if (why != outage) {
      outage = why;
      LOG.atLevel(why == Outage.CUT_OFF ? Level.WARN : Level.INFO)
          .log(why == null ? "serving subscribers" : "not serving subscribers: " + why.text);
      host.serve(why == null ? null : why.refusal("try another"));
    }
  }

  private void beatSoon() {
    if (!beatAsked) {
      beatAsked = true;
      host.later(
          () -> {
            beatAsked = false;
            lease.review(host.monotonicNs());
            beat();
          });
    }
  }

  private Wire.Beat beat() {
    long monotonicNs = host.monotonicNs();
    Wire.Beat.Builder beat = describe(monotonicNs).addAllRegisters(registers.all());
    for (Peer peer : quorum.peers()) {
      quorum.address(beat, peer, monotonicNs);
      host.send(peer.address, Wire.Envelope.newBuilder().setBeat(beat));
    }
    return beat.build();
  }

  private Wire.Beat.Builder describe(long monotonicNs) {
    Wire.Beat.Builder beat =
        Wire.Beat.newBuilder()
            .setName(config.name())
            .setJoined(quorum.hasJoined())
            .setInTouch(checkTouch())
            .setServing(outage == null)
            .setSubscribers(host.subscribers())
            .addAllNodes(config.nodes());
    feeds.values().forEach(feed -> beat.addFeeds(feed.report(inTouch, monotonicNs)));
    return beat;
  }

  private ClusteredFeed feedForCommand(String name) {
    if (!checkTouch()) {
      throw Objects.requireNonNull(outage).refusal("give the command to another");
    }
    return Objects.requireNonNull(feeds.get(name));
  }

  private void with(String name, Consumer<ClusteredFeed> action) {
    ClusteredFeed feed = feeds.get(name);
    if (feed != null) {
      action.accept(feed);
    }
  }
}
