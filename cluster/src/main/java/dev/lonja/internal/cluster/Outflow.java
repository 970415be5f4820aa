package dev.lonja.internal.cluster;

import com.google.protobuf.ByteString;
import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.agrona.ExpandableArrayBuffer;

/**
 * One feed on its way to one other node. At most a window of frames is unanswered; what comes
 * meanwhile waits and leaves in larger frames. A follower that falls too far behind is dropped and
 * starts again from the current state, so that it never holds the feed back.
 */
final class Outflow {
  static final int WINDOW = 32;

  private static final int FRAME_BYTES = 64 << 10;
  private static final int MAX_BACKLOG_BYTES = 32 << 20;
  private static final int KEYS_PER_FRAME = 512;

  final String follower;

  private final Host host;
  private final String feed;
  private final long stream;
  private final Runnable sender = this::send;

  /** The frames that are full, and then the records of the frame that is being filled. */
  private final Deque<Wire.Frame.Builder> backlog = new ArrayDeque<>();

  private final ExpandableArrayBuffer filling = new ExpandableArrayBuffer();
  private int filledBytes;

  /** Not 0 if a batch ends in the frame that is being filled: the echo for that frame. */
  private long fillingEchoMonotonicNs;

  private long roomBytes = MAX_BACKLOG_BYTES;
  private long sentSeq;
  private long ackedSeq;
  private long echoMonotonicNs;
  private long heardMonotonicNs;
  private boolean sendAsked;

  Outflow(Host host, String follower, Wire.Follow request) {
    this.host = host;
    this.follower = follower;
    feed = request.getFeed();
    stream = request.getStream();
    echoMonotonicNs = request.getSentMonotonicNs();
    heardMonotonicNs = host.monotonicNs();
  }

  boolean is(Peer peer, long otherStream) {
    return follower.equals(peer.address) && stream == otherStream;
  }

  /** Queues the keys of earlier facts. */
  void addKeys(List<String> known) {
    for (int from = 0; from < known.size(); from += KEYS_PER_FRAME) {
      seal().addAllKnown(known.subList(from, Math.min(known.size(), from + KEYS_PER_FRAME)));
    }
  }

  void add(EventRecord record) {
    if (filledBytes >= FRAME_BYTES) {
      seal();
    }
    filling.putBytes(filledBytes, record.bytes(), 0, record.length());
    filledBytes += record.length();
  }

  /** Ends what a follower begins with, which may be of any size. */
  void endOpening(Wire.Opening opening) {
    endBatch();
    seal().setOpening(opening);
    roomBytes = MAX_BACKLOG_BYTES;
  }

  /** Tells the follower that it has everything, once it has the records so far. */
  void endBatch() {
    fillingEchoMonotonicNs = echoMonotonicNs;
    sendSoon();
  }

  void onAck(Wire.Ack ack) {
    ackedSeq = Math.max(ackedSeq, ack.getSeq());
    echoMonotonicNs = Math.max(echoMonotonicNs, ack.getSentMonotonicNs());
    heardMonotonicNs = host.monotonicNs();
    sendSoon();
  }

  /** Whether the follower has fallen too far behind, or has not been heard since then. */
  boolean isLost(long sinceMonotonicNs) {
    return roomBytes < 0 || heardMonotonicNs < sinceMonotonicNs;
  }

  void end() {
    backlog.clear();
    fillingEchoMonotonicNs = 0;
    host.send(follower, ended(feed, stream));
  }

  static Wire.Envelope.Builder ended(String feed, long stream) {
    return Wire.Envelope.newBuilder()
        .setFrame(Wire.Frame.newBuilder().setFeed(feed).setStream(stream).setEnded(true));
  }

  /** Moves the frame that is being filled to the backlog. */
  private Wire.Frame.Builder seal() {
    Wire.Frame.Builder frame =
        Wire.Frame.newBuilder()
            .setFeed(feed)
            .setStream(stream)
            .setEchoMonotonicNs(fillingEchoMonotonicNs)
            .setRecords(ByteString.copyFrom(filling.byteArray(), 0, filledBytes));
    backlog.add(frame);
    roomBytes -= filledBytes;
    filledBytes = 0;
    fillingEchoMonotonicNs = 0;
    return frame;
  }

  private void sendSoon() {
    if (!sendAsked && maySend()) {
      sendAsked = true;
      host.later(sender);
    }
  }

  private boolean maySend() {
    return (fillingEchoMonotonicNs != 0 || !backlog.isEmpty()) && sentSeq - ackedSeq < WINDOW;
  }

  private void send() {
    sendAsked = false;
    while (maySend()) {
      if (backlog.isEmpty()) {
        seal();
      }
      Wire.Frame.Builder frame = backlog.remove().setSeq(++sentSeq);
      roomBytes = Math.min(MAX_BACKLOG_BYTES, roomBytes + frame.getRecords().size());
      host.send(follower, Wire.Envelope.newBuilder().setFrame(frame));
    }
  }
}
