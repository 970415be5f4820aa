package dev.lonja.internal.cluster;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Member;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells Pekko whom to join. Its own seed nodes would let only the first of them found a cluster, so
 * that none could form while that machine is down. Here any majority will do: as in Pekko's Cluster
 * Bootstrap, the lowest address founds one if nobody is in one yet.
 */
final class Joining {
  private static final Logger LOG = LoggerFactory.getLogger("cluster");
  private static final long RETRY_NS = Times.SECOND / 2;
  private static final long COMPLAIN_NS = 15 * Times.SECOND;

  /** For how many timeouts a member goes without a majority before it starts over. */
  private static final int HOPELESS = 8;

  private final ClusterConfig config;
  private final Host host;
  private final Quorum quorum;
  private long nextTryMonotonicNs;
  private long wellMonotonicNs;
  private long complainMonotonicNs;

  Joining(ClusterConfig config, Host host, Quorum quorum) {
    this.config = config;
    this.host = host;
    this.quorum = quorum;
    complainMonotonicNs = host.monotonicNs() + COMPLAIN_NS;
  }

  void review(long monotonicNs) {
    if (!quorum.hasJoined() || quorum.isInTouch(monotonicNs)) {
      wellMonotonicNs = monotonicNs;
    }
    if (quorum.isInTouch(monotonicNs)) {
      complainMonotonicNs = monotonicNs + COMPLAIN_NS;
    }
    if (monotonicNs < nextTryMonotonicNs || quorum.isInTouch(monotonicNs)) {
      return;
    }
    List<Peer> heard =
        quorum.peers().stream().filter(peer -> quorum.hears(peer, monotonicNs)).toList();
    if (monotonicNs >= complainMonotonicNs && !quorum.isMajority(true, heard::contains)) {
      complainMonotonicNs = Times.NEVER;
      complain(heard);
    }
    if (quorum.hasJoined()) {
      startOverIfHopeless(heard, monotonicNs);
    } else {
      join(heard, monotonicNs);
    }
  }

  private void complain(List<Peer> heard) {
    List<String> silent = new ArrayList<>(config.nodes());
    silent.remove(config.self());
    heard.forEach(peer -> silent.remove(peer.address));
    LOG.warn(
        "no answer from {}: check that they run, that each has its cluster.address spelt as it is"
            + " here, and that tls is on all or none; --verbose shows each failed connection",
        String.join(", ", silent));
  }

  private void join(List<Peer> heard, long monotonicNs) {
    Optional<Peer> member =
        heard.stream()
            .filter(peer -> peer.beat.getJoined())
            .max(Comparator.comparing(peer -> peer.beat.getInTouch()));
    boolean lowest =
        heard.stream()
            .filter(peer -> config.nodes().contains(peer.address))
            .allMatch(peer -> peer.address.compareTo(config.self()) > 0);
    boolean founder = config.votes() && lowest && quorum.isMajority(true, heard::contains);
    if (member.isPresent() || founder) {
      nextTryMonotonicNs = monotonicNs + RETRY_NS;
      host.join(member.map(peer -> peer.address).orElse(config.self()));
    }
  }

  /** A member that the others have removed, or that has founded a cluster of its own, is lost. */
  private void startOverIfHopeless(List<Peer> heard, long monotonicNs) {
    boolean disowned =
        quorum.stateOf(config.self()) != Member.State.JOINING
            && heard.stream()
                .anyMatch(peer -> peer.beat.getInTouch() && !peer.beat.getBothMembers());
    if (monotonicNs - wellMonotonicNs > config.timeoutNs() * (disowned ? 1 : HOPELESS)) {
      LOG.warn(
          disowned
              ? "the other nodes have gone on without this one: joining anew"
              : "no majority is left: joining anew");
      wellMonotonicNs = monotonicNs;
      host.startOver();
    }
  }
}
