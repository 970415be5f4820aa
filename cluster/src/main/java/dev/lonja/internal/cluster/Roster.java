package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.runtime.Member;
import dev.lonja.internal.runtime.RuleCount;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The members as people see them, and a line in the log for each change. */
final class Roster {
  private static final Logger LOG = LoggerFactory.getLogger("cluster");

  private final ClusterConfig config;
  private final Quorum quorum;
  private volatile List<Member> members = List.of();

  Roster(ClusterConfig config, Quorum quorum) {
    this.config = config;
    this.quorum = quorum;
  }

  /** Safe on any thread. */
  List<Member> members() {
    return members;
  }

  /** The rules that a feed's connectors have counted on the other nodes that are heard. */
  List<RuleCount> rulesOf(String feed, long monotonicNs) {
    List<RuleCount> counts = new ArrayList<>();
    for (Peer peer : quorum.peers()) {
      peer.beat.getFeedsList().stream()
          .filter(report -> report.getName().equals(feed) && quorum.hears(peer, monotonicNs))
          .flatMap(report -> report.getRulesList().stream())
          .map(
              rule ->
                  new RuleCount(rule.getName(), rule.getMeaning(), rule.getCount(), peer.name()))
          .forEach(counts::add);
    }
    return counts;
  }

  /** Brings the list up to date, given what this node says of itself. */
  void review(Wire.Beat own, long monotonicNs) {
    List<Member> next = new ArrayList<>();
    next.add(member(config.self(), own, true, List.of()));
    for (Peer peer : quorum.peers()) {
      List<String> warnings = differences(own, peer);
      warnings.stream()
          .filter(warning -> !peer.warnings.contains(warning))
          .forEach(
              warning -> LOG.warn("{}: {}", Text.printable(peer.name()), Text.printable(warning)));
      peer.warnings = warnings;
      boolean heard = quorum.hears(peer, monotonicNs);
      if (heard
          || !warnings.isEmpty()
          || config.nodes().contains(peer.address)
          || quorum.stateOf(peer.address) != Member.State.ABSENT) {
        next.add(member(peer.address, peer.beat, heard, warnings));
      }
    }
    next.sort(Comparator.comparing(Member::name).thenComparing(Member::address));
    next.forEach(this::logChange);
    members = List.copyOf(next);
  }

  private Member member(String address, Wire.Beat beat, boolean heard, List<String> warnings) {
    Member.State state = quorum.stateOf(address);
    if (state == Member.State.ABSENT) {
      state = heard ? Member.State.JOINING : state;
    } else if (!heard && state == Member.State.UP) {
      state = Member.State.UNREACHABLE;
    }
    return new Member(
        beat.getName().isEmpty() ? address : beat.getName(),
        address,
        state,
        address.equals(config.self()),
        config.nodes().contains(address),
        heard && beat.getServing(),
        beat.getFeedsList().stream()
            .filter(feed -> heard && feed.getCanRelay())
            .map(Wire.FeedReport::getName)
            .toList(),
        heard ? beat.getSubscribers() : 0,
        warnings);
  }

  private void logChange(Member member) {
    boolean changed =
        members.stream()
            .anyMatch(
                before ->
                    before.address().equals(member.address()) && before.state() != member.state());
    if (changed) {
      LOG.info("{} is {}", Text.printable(member.name()), member.state());
    }
  }

  private static List<String> differences(Wire.Beat own, Peer peer) {
    if (peer.otherVersion > 0) {
      return List.of(
          "its release speaks version %d of the node protocol, and this node's speaks %d: upgrade %s node"
              .formatted(
                  peer.otherVersion,
                  Message.VERSION,
                  peer.otherVersion > Message.VERSION ? "this" : "that"));
    }
    List<String> warnings = new ArrayList<>();
    if (peer.incarnation == 0) {
      return warnings;
    }
    if (!peer.beat.getNodesList().equals(own.getNodesList())) {
      warnings.add(
          "its cluster.nodes are " + peer.beat.getNodesList() + ", not " + own.getNodesList());
    }
    Map<String, String> ours = feeds(own);
    Map<String, String> theirs = feeds(peer.beat);
    ours.forEach(
        (name, feed) -> {
          String other = theirs.remove(name);
          if (other == null) {
            warnings.add("it has no feed named " + name + ", so it can neither run nor serve that");
          } else if (!other.equals(feed)) {
            warnings.add("its feed " + name + " has " + other + ", not " + feed);
          }
        });
    theirs
        .keySet()
        .forEach(name -> warnings.add("it has a feed named " + name + ", which this node lacks"));
    return warnings;
  }

  private static Map<String, String> feeds(Wire.Beat beat) {
    Map<String, String> feeds = new TreeMap<>();
    for (Wire.FeedReport feed : beat.getFeedsList()) {
      feeds.put(
          feed.getName(),
          "type "
              + feed.getType()
              + ", market "
              + feed.getMarket()
              + " and priority "
              + feed.getPriority());
    }
    return feeds;
  }
}
