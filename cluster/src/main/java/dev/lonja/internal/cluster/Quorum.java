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
  private long confirmedTick;
  private long backedTick;
  private long claimedTick = Times.NEVER;

  private @Nullable Peer promisedTo;
  private long promiseEndsTick;

  Quorum(ClusterConfig config, long incarnation, long tick) {
    this.config = config;
    this.incarnation = incarnation;
    self = new Peer(config.self());
    config.nodes().forEach(this::peer);
    // The process before this one may have promised something.
    promiseEndsTick = tick + config.leaseNs();
  }

  /** Whether a majority has lately confirmed that this node is one of them. */
  boolean isInTouch(long tick) {
    return tick - confirmedTick < config.silenceNs();
  }

  /** How long ago a majority last backed this node's claim. */
  long sinceBackedNs(long tick) {
    return tick - backedTick;
  }

  /** Begins or withdraws this node's claim to the FIX feeds. Earlier backing counts for nothing. */
  void claim(boolean claiming, long tick) {
    claimedTick = claiming ? tick : Times.NEVER;
    review(tick);
  }

  Collection<Peer> peers() {
    return peers.values();
  }

  /** The other members that have lately answered this node. */
  List<Peer> fellows(long tick) {
    return peers.values().stream()
        .filter(peer -> tick - peer.fellowTick < config.silenceNs() && isMember(peer.address))
        .toList();
  }

  /** Whether a node has lately answered, member or not. */
  boolean hears(Peer peer, long tick) {
    return tick - peer.echoTick < config.silenceNs();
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

  void onView(Map<String, Member.State> members, long tick) {
    view = members;
    members.keySet().forEach(this::peer);
    review(tick);
  }

  /** Takes a beat, and says whether it was news. */
  boolean onBeat(Peer peer, long itsIncarnation, Wire.Beat beat, long tick) {
    if (peer.incarnation != itsIncarnation) {
      peer.incarnation = itsIncarnation;
      peer.promisedTick = 0;
      promisedTo = promisedTo == peer ? null : promisedTo;
    } else if (beat.getSentTick() < peer.beat.getSentTick()) {
      return false;
    }
    peer.beat = beat;
    peer.heardTick = tick;
    if (beat.getEchoIncarnation() == incarnation) {
      peer.echoTick = beat.getEchoTick();
      peer.fellowTick = beat.getFellow() ? beat.getEchoTick() : 0;
      peer.promiseTick = beat.getPromisedTick();
    }
    answerClaim(peer, beat.getClaimNs(), beat.getSentTick(), tick);
    review(tick);
    return true;
  }

  /** Fills in the part of a beat that concerns its recipient. */
  void address(Wire.Beat.Builder beat, Peer to, long tick) {
    beat.setSentTick(tick)
        .setEchoTick(to.beat.getSentTick())
        .setEchoIncarnation(to.incarnation)
        .setFellow(isMember(self.address) && isMember(to.address))
        .setClaimNs(claimedTick == Times.NEVER ? 0 : config.leaseNs())
        .setPromisedTick(to.promisedTick);
  }

  /** Whether the nodes that pass a test, this one included if it does, are a majority. */
  boolean isMajority(boolean thisOne, Predicate<Peer> test) {
    long others = voters().filter(peer -> peer != self && test.test(peer)).count();
    return others + (thisOne && config.votes() ? 1 : 0) >= config.majority();
  }

  void review(long tick) {
    self.fellowTick = tick;
    answerClaim(self, claimedTick == Times.NEVER ? 0 : config.leaseNs(), tick, tick);
    self.promiseTick = self.promisedTick;
    confirmedTick = isMember(self.address) ? ofMajority(peer -> peer.fellowTick) : 0;
    long backed = ofMajority(peer -> peer.promiseTick);
    backedTick = backed > claimedTick ? backed : 0;
    peers
        .values()
        .removeIf(
            peer ->
                tick - peer.heardTick > FORGET_NS
                    && !view.containsKey(peer.address)
                    && !config.nodes().contains(peer.address));
  }

  private void answerClaim(Peer from, long claimNs, long itsTick, long tick) {
    if (claimNs == 0 && promisedTo == from) {
      promiseEndsTick = tick;
      promisedTo = null;
    } else if (claimNs > 0
        && isMember(from.address)
        && (promisedTo == from || tick >= promiseEndsTick)) {
      promisedTo = from;
      promiseEndsTick = tick + claimNs;
      from.promisedTick = itsTick;
    }
  }

  private boolean isMember(String address) {
    Member.State state = stateOf(address);
    return state != Member.State.ABSENT && state != Member.State.JOINING;
  }

  /** The latest tick that a majority of the voters have reached. */
  private long ofMajority(ToLongFunction<Peer> tickOf) {
    long[] ticks = voters().mapToLong(tickOf).sorted().toArray();
    return ticks[ticks.length - config.majority()];
  }

  private Stream<Peer> voters() {
    return config.nodes().stream().map(address -> peers.getOrDefault(address, self));
  }
}
