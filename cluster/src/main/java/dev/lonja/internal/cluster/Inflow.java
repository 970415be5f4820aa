package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Times;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One feed as it comes from one other node. */
final class Inflow {
  private static final int ACK_EVERY = Outflow.WINDOW / 4;

  final Peer provider;

  /** The last whole book that came, by which this node's own run is known to have caught up. */
  @Nullable Book lastBook;

  private final Host host;
  private final String feed;
  private final long stream;
  private long receivedSeq;
  private long consumedSeq;
  private long ackedSeq;
  private long echoTick;
  private long frameTick;
  private boolean open;
  private boolean broken;

  /** Asks for the feed. The last time that this node had all of it is NONE if it never has. */
  Inflow(Host host, Peer provider, String feed, long completeTick) {
    this.host = host;
    this.provider = provider;
    this.feed = feed;
    frameTick = host.tick();
    stream = frameTick;
    var follow = Wire.Follow.newBuilder().setFeed(feed).setStream(stream).setSentTick(frameTick);
    if (completeTick != Times.NONE) {
      follow.setMissedNs(frameTick - completeTick);
    }
    host.send(provider.address, Wire.Envelope.newBuilder().setFollow(follow));
  }

  boolean is(Peer sender, long otherStream) {
    return provider == sender && stream == otherStream;
  }

  /** Takes a frame of this stream, and says whether it follows on from the last. */
  boolean accept(Wire.Frame frame, List<Event> events, long tick) {
    broken |= frame.getEnded() || frame.getSeq() != ++receivedSeq;
    if (broken) {
      return false;
    }
    frameTick = tick;
    echoTick = Math.max(echoTick, frame.getEchoTick());
    open |= frame.hasOpening();
    for (int i = events.size() - 1; i >= 0; i--) {
      if (events.get(i) instanceof Book book && book.state() == Book.State.LIVE) {
        lastBook = book;
        break;
      }
    }
    return true;
  }

  /** The engine has taken one more frame. */
  void onConsumed() {
    if (++consumedSeq - ackedSeq >= ACK_EVERY) {
      acknowledge();
    }
  }

  void acknowledge() {
    ackedSeq = consumedSeq;
    var ack = Wire.Ack.newBuilder().setFeed(feed).setStream(stream).setSeq(consumedSeq);
    host.send(provider.address, Wire.Envelope.newBuilder().setAck(ack.setSentTick(host.tick())));
  }

  void end() {
    var ack = Wire.Ack.newBuilder().setFeed(feed).setStream(stream).setEnded(true);
    host.send(provider.address, Wire.Envelope.newBuilder().setAck(ack));
  }

  boolean isOpen() {
    return open;
  }

  /** Whether this node has everything that the provider had at that time. */
  boolean isCurrent(long asOfTick) {
    return open && !broken && echoTick > asOfTick;
  }

  /** Whether a frame was lost, or none has come since then. */
  boolean isLost(long sinceTick) {
    return broken || frameTick < sinceTick;
  }
}
