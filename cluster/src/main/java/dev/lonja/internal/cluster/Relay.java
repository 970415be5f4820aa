package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** The nodes that take one feed from this one. */
final class Relay {
  private final ClusterConfig config;
  private final Host host;
  private final Map<String, Outflow> followers = new HashMap<>();

  Relay(ClusterConfig config, Host host) {
    this.config = config;
    this.host = host;
  }

  /** Starts a follower off with the facts that it has missed, and the current state. */
  void onFollow(Peer peer, Wire.Follow request, Mirror state, Intake intake, long tick) {
    long leftTick = tick - request.getMissedNs();
    FactLog facts = intake.facts;
    boolean covered = request.hasMissedNs() && facts.covers(leftTick - config.silenceNs());
    Wire.Opening.Builder opening = Wire.Opening.newBuilder().setCovered(covered);
    if (intake.heardTick() != Times.NONE) {
      opening.setSinceLiveNs(tick - intake.heardTick());
    }
    if (!covered && facts.knownSinceTick() != Times.NEVER) {
      opening.setKnownForNs(tick - facts.knownSinceTick());
    }
    Outflow flow = new Outflow(host, peer.address, request);
    flow.open(
        request.hasMissedNs() ? intake.missedSince(leftTick) : List.of(),
        covered ? List.of() : facts.keys(),
        state.events(),
        opening.build());
    followers.put(peer.address, flow);
  }

  void onAck(Peer peer, Wire.Ack ack) {
    Outflow flow = followers.get(peer.address);
    boolean known = flow != null && flow.is(ack.getStream());
    if (known && ack.getEnded()) {
      followers.remove(peer.address);
    } else if (flow != null && known) {
      flow.onAck(ack);
    } else if (!ack.getEnded()) {
      host.send(peer.address, Outflow.ended(ack.getFeed(), ack.getStream()));
    }
  }

  void publish(List<Event> events) {
    for (Outflow flow : followers.values()) {
      flow.add(events);
    }
  }

  /** Drops the followers that are lost, and tells the rest that they have everything. */
  void beat(long tick) {
    for (Iterator<Outflow> each = followers.values().iterator(); each.hasNext(); ) {
      Outflow flow = each.next();
      if (flow.isLost(tick - config.timeoutNs())) {
        flow.end();
        each.remove();
      } else {
        flow.add(List.of());
      }
    }
  }

  void endAll() {
    followers.values().forEach(Outflow::end);
    followers.clear();
  }
}
