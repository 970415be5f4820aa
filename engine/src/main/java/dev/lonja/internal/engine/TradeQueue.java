package dev.lonja.internal.engine;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One instrument's trades that are kept to be compared with another source's, oldest first. */
final class TradeQueue {
  private static final int PER_INSTRUMENT = 10_000;
  private static final int PER_SOURCE = 100_000;

  /** How long a trade without a time is kept: more than any lag between live sources. */
  private static final long UNTIMED_NS = 30 * Times.SECOND;

  /** A kept trade. */
  static final class Kept {
    final Trade trade;
    final TradeAccount from;
    final long receivedNs;

    /** Its cancellation, if that came while it waited. */
    @Nullable TradeCancel cancel;

    /** Whether another source has since published it. */
    boolean hasTwin;

    Kept(Trade trade, TradeAccount from, long receivedNs) {
      this.from = from;
      this.trade = trade;
      this.receivedNs = receivedNs;
    }
  }

  private final Source source;
  private final ArrayDeque<Kept> kept = new ArrayDeque<>(1);

  TradeQueue(Source source) {
    this.source = source;
  }

  /** Keeps a trade, and returns the oldest if that had to make way for it. */
  @Nullable Kept add(Kept next) {
    boolean full =
        kept.size() >= PER_INSTRUMENT || (source.tradesKept >= PER_SOURCE && !kept.isEmpty());
    Kept evicted = full ? removeFirst() : null;
    kept.add(next);
    source.tradesKept++;
    return evicted;
  }

  void remove(Kept one) {
    source.tradesKept -= kept.remove(one) ? 1 : 0;
  }

  @Nullable Kept find(Predicate<Kept> wanted) {
    for (Kept candidate : kept) {
      if (wanted.test(candidate)) {
        return candidate;
      }
    }
    return null;
  }

  /** Forgets the oldest trades, as far as the venue made them before a time. */
  void dropMadeBefore(long venueNs, long nowNs) {
    while (!kept.isEmpty()) {
      Kept first = kept.getFirst();
      long madeNs = first.trade.timeNs();
      if (madeNs == Times.NONE ? first.receivedNs >= nowNs - UNTIMED_NS : madeNs >= venueNs) {
        return;
      }
      removeFirst();
    }
  }

  List<Kept> takeAll() {
    List<Kept> all = List.copyOf(kept);
    source.tradesKept -= kept.size();
    kept.clear();
    return all;
  }

  boolean isEmpty() {
    return kept.isEmpty();
  }

  private Kept removeFirst() {
    source.tradesKept--;
    return kept.removeFirst();
  }
}
