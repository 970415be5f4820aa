package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Member;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether a majority is known to be behind this node at this instant. Pekko decides who is a member
 * and who holds the FIX feeds, but a node that has been frozen or cut off hears of that too late.
 * So each right here rests on answers to this node's own recent beats, and runs out by itself.
 *
 * <p>The holder's right is a lease. A voter that answers a claim promises to back no other node
 * until the claim is withdrawn or the lease has run out, so no two nodes ever have a majority's.
 */
final class Quorum {
  private static final int MAX_PEERS = 256;
  private static final long FORGET_NS = 60 * Times.SECOND;

  private final ClusterConfig config;
  private final long incarnation;
  private final Map<String, Peer> peers = new TreeMap<>();
  private final Peer self;
  private Map<String, Member.State> view = Map.of();
  private volatile long confirmedMonotonicNs;
  private long backedMonotonicNs;
  private long claimedMonotonicNs = Times.NEVER;

  private @Nullable Peer promisedTo;
  private long promiseEndsMonotonicNs;

  Quorum(ClusterConfig config, long incarnation, long monotonicNs) {
    this.config = config;
    this.incarnation = incarnation;
    self = new Peer(config.self());
    config.nodes().forEach(this::peer);
    // The process before this one may have promised something.
    promiseEndsMonotonicNs = monotonicNs + config.leaseNs();
  }

  /** Whether a majority has lately confirmed that this node is one of them. Safe on any thread. */
  boolean isInTouch(long monotonicNs) {
    return monotonicNs - confirmedMonotonicNs < config.silenceNs();
  }

  /** How long ago a majority last backed this node's claim. */
  long sinceBackedNs(long monotonicNs) {
    return monotonicNs - backedMonotonicNs;
  }

  /** Begins or withdraws this node's claim to the FIX feeds. Earlier backing counts for nothing. */
  void claim(boolean claiming, long monotonicNs) {
    claimedMonotonicNs = claiming ? monotonicNs : Times.NEVER;
    review(monotonicNs);
  }

  Collection<Peer> peers() {
    return peers.values();
  }

  /** The other members that have lately answered this node. */
  List<Peer> answeringMembers(long monotonicNs) {
    return peers.values().stream()
        .filter(
            peer ->
                monotonicNs - peer.confirmedMonotonicNs < config.silenceNs()
                    && isMember(peer.address))
        .toList();
  }

  /** Whether a node has lately answered, member or not. */
  boolean hears(Peer peer, long monotonicNs) {
    return monotonicNs - peer.echoMonotonicNs < config.silenceNs();
  }

  /** Where Pekko says that a node stands. */
  Member.State stateOf(String address) {
    return view.getOrDefault(address, Member.State.ABSENT);
  }

  boolean hasJoined() {
    return view.containsKey(self.address);
  }

  /** The peer at an address; null for this node's own, for nonsense, or if there are too many. */
  @Nullable Peer peer(String address) {
    if (!peers.containsKey(address)
        && peers.size() < MAX_PEERS
        && !address.equals(self.address)
        && ClusterConfig.isAddress(address)) {
      peers.put(address, new Peer(address));
    }
    return peers.get(address);
  }

  void onView(Map<String, Member.State> members, long monotonicNs) {
    view = members;
    members.keySet().forEach(this::peer);
    review(monotonicNs);
  }

  /** Takes a beat, and says whether it was news. */
  boolean onBeat(Peer peer, long itsIncarnation, Wire.Beat beat, long monotonicNs) {
    if (peer.incarnation != itsIncarnation) {
      peer.incarnation = itsIncarnation;
      peer.promisedMonotonicNs = 0;
      promisedTo = promisedTo == peer ? null : promisedTo;
    } else if (beat.getSentMonotonicNs() < peer.beat.getSentMonotonicNs()) {
      return false;
    }
    peer.beat = beat;
    peer.heardMonotonicNs = monotonicNs;
    if (beat.getEchoIncarnation() == incarnation) {
      peer.echoMonotonicNs = beat.getEchoMonotonicNs();
      peer.confirmedMonotonicNs = beat.getBothMembers() ? beat.getEchoMonotonicNs() : 0;
      peer.promiseMonotonicNs = beat.getPromisedMonotonicNs();
    }
    answerClaim(peer, beat.getClaimNs(), beat.getSentMonotonicNs(), monotonicNs);
    review(monotonicNs);
    return true;
  }

  /** Fills in the part of a beat that concerns its recipient. */
  void address(Wire.Beat.Builder beat, Peer to, long monotonicNs) {
    beat.setSentMonotonicNs(monotonicNs)
        .setEchoMonotonicNs(to.beat.getSentMonotonicNs())
        .setEchoIncarnation(to.incarnation)
        .setBothMembers(isMember(self.address) && isMember(to.address))
        .setClaimNs(claimedMonotonicNs == Times.NEVER ? 0 : config.leaseNs())
        .setPromisedMonotonicNs(to.promisedMonotonicNs);
  }

  /** Whether the nodes that pass a test, this one included if it does, are a majority. */
  boolean isMajority(boolean thisOne, Predicate<Peer> test) {
    long others = voters().filter(peer -> peer != self && test.test(peer)).count();
    return others + (thisOne && config.votes() ? 1 : 0) >= config.majority();
  }

  void review(long monotonicNs) {
    self.confirmedMonotonicNs = monotonicNs;
    answerClaim(
        self, claimedMonotonicNs == Times.NEVER ? 0 : config.leaseNs(), monotonicNs, monotonicNs);
    self.promiseMonotonicNs = self.promisedMonotonicNs;
    confirmedMonotonicNs =
        isMember(self.address) ? ofMajority(peer -> peer.confirmedMonotonicNs) : 0;
    long backed = ofMajority(peer -> peer.promiseMonotonicNs);
    backedMonotonicNs = backed > claimedMonotonicNs ? backed : 0;
    peers
        .values()
        .removeIf(
            peer ->
                monotonicNs - peer.heardMonotonicNs > FORGET_NS
                    && !view.containsKey(peer.address)
                    && !config.nodes().contains(peer.address));
  }

  private void answerClaim(Peer from, long claimNs, long itsMonotonicNs, long monotonicNs) {
    if (claimNs == 0 && promisedTo == from) {
      promiseEndsMonotonicNs = monotonicNs;
      promisedTo = null;
    } else if (claimNs > 0
        && isMember(from.address)
        && (promisedTo == from || monotonicNs >= promiseEndsMonotonicNs)) {
      promisedTo = from;
      promiseEndsMonotonicNs = monotonicNs + claimNs;
      from.promisedMonotonicNs = itsMonotonicNs;
    }
  }

  private boolean isMember(String address) {
    Member.State state = stateOf(address);
    return state != Member.State.ABSENT && state != Member.State.JOINING;
  }

  /** The latest time that a majority of the voters have reached. */
  private long ofMajority(ToLongFunction<Peer> timeOf) {
    long[] times = voters().mapToLong(timeOf).sorted().toArray();
    return times[times.length - config.majority()];
  }

  private Stream<Peer> voters() {
    return config.nodes().stream().map(address -> peers.getOrDefault(address, self));
  }
}
