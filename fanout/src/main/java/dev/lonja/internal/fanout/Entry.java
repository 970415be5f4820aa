package dev.lonja.internal.fanout;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.EventType;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Session;
import org.jspecify.annotations.Nullable;

/**
 * A published event, shared by all who get it. Its public values may be read on any thread; its
 * encodings belong to the hub's.
 */
public final class Entry {
  private record Encoding(int depth, Object bytes, @Nullable Encoding next) {}

  private final Event event;
  private final String source;
  private final long seq;
  private final long receivedNs;
  private final int sizeScale;
  private @Nullable Encoding encodings;

  /** For a book, its topic, which knows how deep later changes went. */
  @Nullable Topic topic;

  /** For a cross-market book that tells of a part's failure, which one, counted from 1; else 0. */
  long loss;

  /** For other state, whether newer state has taken its place. */
  boolean replaced;

  /** For a bar, or a gap in bars, the interval of those who are to get it; else 0. */
  long barIntervalNs;

  /** How many backlogs it has been put in and not been sent from. */
  int unsent;

  public Entry(Event event, String source, long seq, long receivedNs, int sizeScale) {
    this.event = event;
    this.source = source;
    this.seq = seq;
    this.receivedNs = receivedNs;
    this.sizeScale = sizeScale;
  }

  public Event event() {
    return event;
  }

  public String source() {
    return source;
  }

  public long seq() {
    return seq;
  }

  public long receivedNs() {
    return receivedNs;
  }

  public int sizeScale() {
    return sizeScale;
  }

  /** The market concerned; empty if all are. */
  public String market() {
    InstrumentId id = event.instrument();
    if (id != null) {
      return id.market();
    }
    return switch (event.type()) {
      case FEED -> ((FeedStatus) event).market();
      case SESSION -> ((Session) event).market();
      case NEWS -> ((News) event).market();
      case GAP -> ((Gap) event).market();
      default -> "";
    };
  }

  /** The bytes kept by {@link #keepEncoding} for this depth, so that it is encoded only once. */
  public byte @Nullable [] encoding(int depth) {
    for (Encoding encoding = encodings; encoding != null; encoding = encoding.next) {
      if (encoding.depth == depth) {
        return (byte[]) encoding.bytes;
      }
    }
    return null;
  }

  public void keepEncoding(int depth, byte[] bytes) {
    encodings = new Encoding(depth, bytes, encodings);
  }

  /** Whether a subscriber has yet to be sent it, so that an encoding is worth keeping. */
  public boolean isAwaited() {
    return unsent > 0;
  }

  public void forgetEncodings() {
    encodings = null;
  }

  /** Whether it is a fact, which comes once, and not state, of which the newest wins. */
  public boolean isFact() {
    return isFact(event.type());
  }

  static boolean isFact(EventType type) {
    return switch (type) {
      case TRADE, TRADE_CANCEL, NEWS, RFQ, BAR, GAP -> true;
      default -> false;
    };
  }

  /** Whether a subscriber at this depth has been given newer state in its place. */
  boolean isOutdatedAt(int depth) {
    return topic != null
        ? topic.lastChangeWithin(depth) > seq && !topic.tellsOfLoss(this)
        : replaced;
  }
}
