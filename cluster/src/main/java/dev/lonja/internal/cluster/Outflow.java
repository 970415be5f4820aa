package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.TradeRecap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One feed on its way to one other node. At most a window of frames is unanswered; what comes
 * meanwhile waits and leaves in larger frames. A follower that falls too far behind is dropped and
 * starts again from the current state, so that it never holds the feed back.
 */
final class Outflow {
  static final int WINDOW = 32;

  /** Sizes are rough counts of bytes. */
  private static final int FRAME_SIZE = 64 << 10;

  private static final int MAX_BACKLOG = 32 << 20;
  private static final int KEYS_PER_FRAME = 512;

  /** Events that came together, or a part of them; or else a part of the opening. */
  private record Piece(List<Event> events, int size, long echoTick, Wire.@Nullable Frame extra) {}

  private final Host host;
  private final String follower;
  private final String feed;
  private final long stream;
  private final Deque<Piece> backlog = new ArrayDeque<>();
  private long room = MAX_BACKLOG;
  private long sentSeq;
  private long ackedSeq;
  private long echoTick;
  private long heardTick;
  private boolean sendAsked;

  Outflow(Host host, String follower, Wire.Follow request) {
    this.host = host;
    this.follower = follower;
    feed = request.getFeed();
    stream = request.getStream();
    echoTick = request.getSentTick();
    heardTick = host.tick();
  }

  boolean is(long otherStream) {
    return stream == otherStream;
  }

  /** Queues what a follower begins with, which may be of any size. */
  void open(List<Event> missed, List<String> known, List<Event> state, Wire.Opening opening) {
    add(missed);
    for (int from = 0; from < known.size(); from += KEYS_PER_FRAME) {
      List<String> keys = known.subList(from, Math.min(known.size(), from + KEYS_PER_FRAME));
      queue(new Piece(List.of(), 0, 0, Wire.Frame.newBuilder().addAllKnown(keys).build()));
    }
    add(state);
    queue(new Piece(List.of(), 0, echoTick, Wire.Frame.newBuilder().setOpening(opening).build()));
    room = MAX_BACKLOG;
  }

  /** Queues a batch. An empty one tells the follower that it has everything. */
  void add(List<Event> events) {
    int from = 0;
    int size = 0;
    for (int i = 0; i < events.size(); i++) {
      if (size >= FRAME_SIZE) {
        queue(new Piece(events.subList(from, i), size, 0, null));
        from = i;
        size = 0;
      }
      size += sizeOf(events.get(i));
    }
    queue(new Piece(events.subList(from, events.size()), size + 1, echoTick, null));
  }

  void onAck(Wire.Ack ack) {
    ackedSeq = Math.max(ackedSeq, ack.getSeq());
    echoTick = Math.max(echoTick, ack.getSentTick());
    heardTick = host.tick();
    sendSoon();
  }

  /** Whether the follower has fallen too far behind, or has not been heard since then. */
  boolean isLost(long sinceTick) {
    return room < 0 || heardTick < sinceTick;
  }

  void end() {
    backlog.clear();
    host.send(follower, ended(feed, stream));
  }

  static Wire.Envelope.Builder ended(String feed, long stream) {
    return Wire.Envelope.newBuilder()
        .setFrame(Wire.Frame.newBuilder().setFeed(feed).setStream(stream).setEnded(true));
  }

  private void queue(Piece piece) {
    backlog.add(piece);
    room -= piece.size;
    sendSoon();
  }

  private void sendSoon() {
    if (!sendAsked && maySend()) {
      sendAsked = true;
      host.later(this::send);
    }
  }

  private boolean maySend() {
    return !backlog.isEmpty() && sentSeq - ackedSeq < WINDOW;
  }

  private void send() {
    sendAsked = false;
    while (maySend()) {
      Wire.Frame.Builder frame = Wire.Frame.newBuilder().setFeed(feed).setStream(stream);
      List<Event> events = new ArrayList<>();
      for (int size = 0; size < FRAME_SIZE && !backlog.isEmpty(); ) {
        Piece piece = backlog.remove();
        events.addAll(piece.events);
        frame.setEchoTick(Math.max(frame.getEchoTick(), piece.echoTick));
        room = Math.min(MAX_BACKLOG, room + piece.size);
        size += piece.size;
        if (piece.extra != null) {
          frame.mergeFrom(piece.extra);
          break;
        }
      }
      host.send(follower, Wire.Envelope.newBuilder().setFrame(frame.setSeq(++sentSeq)), events);
    }
  }

  private static int sizeOf(Event event) {
    if (event instanceof Book book) {
      return 64 + 12 * (book.bids().depth() + book.asks().depth());
    }
    if (event instanceof TradeRecap recap) {
      return 256 * (1 + recap.trades().size());
    }
    if (event instanceof Rfq rfq) {
      return 256 + 12 * (rfq.bids().depth() + rfq.asks().depth());
    }
    return event instanceof News news
        ? 256 + 2 * (news.headline().length() + news.text().length())
        : 256;
  }
}
