package dev.lonja.internal.fix;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Reason;
import org.jspecify.annotations.Nullable;

/** A book that a connector keeps because its rules compare the next message with it. */
public final class HeldBook {
  public final LevelBuffer bids = new LevelBuffer();
  public final LevelBuffer asks = new LevelBuffer();
  public long timeNs;

  /** Whether the book was published without a doubt, and nothing has put it in doubt since. */
  public boolean isWhole;

  public void set(BookSide newBids, BookSide newAsks, long newTimeNs) {
    bids.set(newBids);
    asks.set(newAsks);
    timeNs = newTimeNs;
  }

  public boolean isEmpty() {
    return bids.depth() == 0 && asks.depth() == 0;
  }

  public boolean hasLevels(BookSide otherBids, BookSide otherAsks) {
    return bids.hasLevelsOf(otherBids) && asks.hasLevelsOf(otherAsks);
  }

  /** Publishes the book: as whole, unless there is a doubt. */
  public void publish(EventSink sink, InstrumentId id, @Nullable Reason doubt) {
    isWhole = doubt == null;
    sink.publishBook(id, bids, asks, doubt, timeNs);
  }
}
