package dev.lonja.internal.engine;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The facts of one instrument that wait to be matched with another source's, oldest first. */
final class PendingTrades implements Iterable<PendingTrades.Item> {
  static final int PER_INSTRUMENT = 10_000;
  static final int PER_SOURCE = 100_000;

  /** A trade, or the volume of a gap or of a cancellation. */
  static final class Item {
    /** Null for a gap or a cancellation. */
    final @Nullable KnownTrade known;

    /** The report of a held trade, which may yet be published. */
    @Nullable Trade report;

    /** When the stretch of a gap began, or the earliest time of a cancellation. */
    final long fromNs;

    /** When the fact arrived, or when the stretch of a gap ended. */
    final long receivedNs;

    /** Its volume that has not yet explained a difference. It is negative for a cancellation. */
    long unused;

    /** Its volume that has explained a difference. */
    long used;

    /** The start of the earliest difference that it has explained. */
    long usedFromNs = Times.NEVER;

    /** For a cancellation, its trade. */
    @Nullable KnownTrade cancelled;

    /** Whether the other source has reported a later trade, and left this one out. */
    boolean isPassedOver;

    /** The cancellation of a held trade, which follows that trade out. */
    @Nullable TradeCancel cancel;

    Item(KnownTrade known, long receivedNs) {
      this.known = known;
      this.receivedNs = receivedNs;
      fromNs = receivedNs;
      unused = Math.max(0, known.size);
    }

    Item(long volume, long fromNs, long toNs) {
      this.fromNs = fromNs;
      known = null;
      receivedNs = toNs;
      unused = volume;
    }

    /** The trade of an item that is known to be one. */
    KnownTrade trade() {
      return Objects.requireNonNull(known);
    }

    /** Whether the fact may have happened in this stretch of Lonja's clock. */
    boolean liesWithin(long startNs, long endNs) {
      long firstNs = known == null ? fromNs : known.madeNs();
      long lastNs = known == null ? receivedNs : firstNs;
      return lastNs >= startNs - ClockOffset.TOLERANCE_NS
          && firstNs <= endNs + ClockOffset.TOLERANCE_NS;
    }

    /** Uses up to this much of its volume, and says how much that was. */
    long use(long wanted) {
      long taken = Math.min(wanted, unused);
      unused -= taken;
      used += taken;
      return taken;
    }
  }

  private final Source source;
  private final Deque<Item> items = new ArrayDeque<>(1);

  PendingTrades(Source source) {
    this.source = source;
  }

  void add(Item item) {
    items.add(item);
    source.pendingTrades++;
  }

  void remove(Item item) {
    source.pendingTrades -= items.remove(item) ? 1 : 0;
  }

  @Nullable Item first() {
    return items.peekFirst();
  }

  /** Takes out the oldest item if the queue or its source holds too many. */
  @Nullable Item takeOverflow() {
    boolean full =
        items.size() > PER_INSTRUMENT || (source.pendingTrades > PER_SOURCE && items.size() > 1);
    return full ? takeFirst() : null;
  }

  @Nullable Item takeFirst() {
    source.pendingTrades -= items.isEmpty() ? 0 : 1;
    return items.pollFirst();
  }

  boolean isEmpty() {
    return items.isEmpty();
  }

  void clear() {
    source.pendingTrades -= items.size();
    items.clear();
  }

  @Override
  public Iterator<Item> iterator() {
    return items.iterator();
  }
}
