package dev.lonja.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import dev.lonja.internal.records.RecordWriter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The nodes that take one feed from this one. Each event is written once, for all of them. */
final class Relay {
  private final ClusterConfig config;
  private final Host host;
  private final List<Outflow> followers = new ArrayList<>();
  private final RecordWriter writer = new RecordWriter();

  Relay(ClusterConfig config, Host host) {
    this.config = config;
    this.host = host;
  }

  /** Starts a follower off with the facts that it has missed, and the current state. */
  void onFollow(Peer peer, Wire.Follow request, Mirror state, Intake intake, long monotonicNs) {
    long leftMonotonicNs = monotonicNs - request.getMissedNs();
    FactLog facts = intake.facts;
    boolean covered = request.hasMissedNs() && facts.covers(leftMonotonicNs - config.silenceNs());
    Wire.Opening.Builder opening = Wire.Opening.newBuilder().setCovered(covered);
    if (intake.heardMonotonicNs() != Times.NONE) {
      opening.setSinceLiveNs(monotonicNs - intake.heardMonotonicNs());
    }
    if (!covered && facts.knownSinceMonotonicNs() != Times.NEVER) {
      opening.setKnownForNs(monotonicNs - facts.knownSinceMonotonicNs());
    }
    Outflow flow = new Outflow(host, peer.address, request);
    if (request.hasMissedNs()) {
      addAll(intake.missedSince(leftMonotonicNs), flow);
    }
    flow.addKeys(covered ? List.of() : facts.keys());
    state.events().forEach(event -> flow.add(writer.write(event, "", Times.NONE)));
    flow.endOpening(opening.build());
    followers.removeIf(earlier -> earlier.follower.equals(peer.address));
    followers.add(flow);
  }

  void onAck(Peer peer, Wire.Ack ack) {
    Outflow flow =
        followers.stream().filter(each -> each.is(peer, ack.getStream())).findAny().orElse(null);
    if (ack.getEnded()) {
      followers.remove(flow);
    } else if (flow != null) {
      flow.onAck(ack);
    } else {
      host.send(peer.address, Outflow.ended(ack.getFeed(), ack.getStream()));
    }
  }

  /**
   * Queues an item of a batch for every follower.
   *
   * @param book for an update of a book, that book with both of its sides
   */
  void add(Batch.Item item, @Nullable BookView book) {
    if (!followers.isEmpty()) {
      EventRecord record = write(item, book);
      for (int i = 0; i < followers.size(); i++) {
        followers.get(i).add(record);
      }
    }
  }

  void endBatch() {
    followers.forEach(Outflow::endBatch);
  }

  /** Drops the followers that are lost, and tells the rest that they have everything. */
  void beat(long monotonicNs) {
    for (Iterator<Outflow> each = followers.iterator(); each.hasNext(); ) {
      Outflow flow = each.next();
      if (flow.isLost(monotonicNs - config.timeoutNs())) {
        flow.end();
        each.remove();
      } else {
        flow.endBatch();
      }
    }
  }

  void endAll() {
    followers.forEach(Outflow::end);
    followers.clear();
  }

  private void addAll(Batch facts, Outflow flow) {
    for (int i = 0; i < facts.size(); i++) {
      flow.add(write(facts.get(i), null));
    }
  }

  /** The frame names the feed, and each node stamps its own receive time. */
  private EventRecord write(Batch.Item item, @Nullable BookView book) {
    EventRecord record =
        book != null
            ? writer.writeBook(book, "", Times.NONE)
            : writer.write(requireNonNull(item.event()), "", Times.NONE);
    writer.envelope().venueSession(item.session()).venueNumber(item.number());
    return record;
  }
}
