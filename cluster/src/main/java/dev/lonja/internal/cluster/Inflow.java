package dev.lonja.internal.cluster;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One feed as it comes from one other node. */
final class Inflow {
  private static final Logger LOG = LoggerFactory.getLogger("cluster");
  private static final int ACK_EVERY = Outflow.WINDOW / 4;

  final Peer provider;

  private final Host host;
  private final String feed;
  private final long stream;
  private final FrameReader reader;
  private long receivedSeq;
  private long ackedSeq;
  private long echoMonotonicNs;
  private long frameMonotonicNs;
  private boolean open;
  private boolean broken;
  private boolean unreadable;

  /** The last whole book that came, by which this node's own run is known to have caught up. */
  private @Nullable InstrumentId lastBook;

  private int lastBookHash;

  /** Asks for the feed. The last time that this node had all of it is NONE if it never has. */
  Inflow(Host host, Peer provider, String feed, long completeMonotonicNs) {
    this.host = host;
    this.provider = provider;
    this.feed = feed;
    reader = new FrameReader(feed);
    frameMonotonicNs = host.monotonicNs();
    stream = frameMonotonicNs;
    var follow =
        Wire.Follow.newBuilder()
            .setFeed(feed)
            .setStream(stream)
            .setSentMonotonicNs(frameMonotonicNs);
    if (completeMonotonicNs != Times.NONE) {
      follow.setMissedNs(frameMonotonicNs - completeMonotonicNs);
    }
    host.send(provider.address, Wire.Envelope.newBuilder().setFollow(follow));
  }

  boolean is(Peer sender, long otherStream) {
    return provider == sender && stream == otherStream;
  }

  /**
   * Takes a frame of this stream. Gives its batch, or null if it does not follow on from the last.
   */
  @Nullable Batch accept(Wire.Frame frame, long monotonicNs) {
    broken |= frame.getEnded() || frame.getSeq() != receivedSeq + 1;
    Batch batch = broken ? null : read(frame);
    if (batch == null) {
      return null;
    }
    frameMonotonicNs = monotonicNs;
    echoMonotonicNs = Math.max(echoMonotonicNs, frame.getEchoMonotonicNs());
    open |= frame.hasOpening();
    for (int i = batch.size() - 1; i >= 0; i--) {
      Batch.Item item = batch.get(i);
      if (item.event() == null && item.doubt() == null) {
        lastBook = item.instrument();
        lastBookHash = Mirror.hashOf(requireNonNull(item.bids()), requireNonNull(item.asks()));
        break;
      }
    }
    if (++receivedSeq - ackedSeq >= ACK_EVERY) {
      acknowledge();
    }
    return batch;
  }

  /** Whether another run shows the last whole book that came, if one has come. */
  boolean isMatchedBy(Mirror run) {
    return lastBook == null || run.shows(lastBook, lastBookHash);
  }

  void acknowledge() {
    ackedSeq = receivedSeq;
    var ack = Wire.Ack.newBuilder().setFeed(feed).setStream(stream).setSeq(receivedSeq);
    host.send(
        provider.address,
        Wire.Envelope.newBuilder().setAck(ack.setSentMonotonicNs(host.monotonicNs())));
  }

  void end() {
    var ack = Wire.Ack.newBuilder().setFeed(feed).setStream(stream).setEnded(true);
    host.send(provider.address, Wire.Envelope.newBuilder().setAck(ack));
  }

  boolean isOpen() {
    return open;
  }

  /** Whether this node has everything that the provider had at that time. */
  boolean isCurrent(long asOfMonotonicNs) {
    return open && !broken && echoMonotonicNs > asOfMonotonicNs;
  }

  /** Whether a frame was lost, or none has been read since then. */
  boolean isLost(long sinceMonotonicNs) {
    // A frame that cannot be read would come again at once, so the next try waits.
    return (broken && !unreadable) || frameMonotonicNs < sinceMonotonicNs;
  }

  private @Nullable Batch read(Wire.Frame frame) {
    try {
      return reader.read(frame.getRecords(), host.nowNs());
    } catch (IllegalArgumentException e) {
      LOG.warn(
          "{}",
          Text.printable(
              "cannot read " + feed + " from " + provider.name() + ": " + e.getMessage()));
      broken = true;
      unreadable = true;
      return null;
    }
  }
}
