package dev.lonja.internal.engine;

import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One instrument's trades that wait for their twins from another source, oldest first. */
final class TradeQueue {
  private static final int PER_INSTRUMENT = 10_000;
  private static final int PER_SOURCE = 100_000;

  /** A waiting trade. */
  static final class Kept {
    final Trade trade;
    final TradeAccount from;
    final long receivedNs;

    /** Its cancellation, if that came while it waited. */
    @Nullable TradeCancel cancel;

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

  /** Keeps a trade, and says whether the oldest had to make way for it. */
  boolean add(Trade trade, TradeAccount from, long nowNs) {
    boolean full =
        kept.size() >= PER_INSTRUMENT || (source.tradesKept >= PER_SOURCE && !kept.isEmpty());
    if (full) {
      removeFirst();
    }
    kept.add(new Kept(trade, from, nowNs));
    source.tradesKept++;
    return full;
  }

  /** Removes the first match and all before it, which the other source has evidently passed by. */
  @Nullable Kept takeThrough(Predicate<Kept> wanted) {
    Kept twin = find(wanted);
    if (twin != null) {
      Kept removed;
      do {
        removed = removeFirst();
      } while (removed != twin);
    }
    return twin;
  }

  @Nullable Kept find(Predicate<Kept> wanted) {
    for (Kept candidate : kept) {
      if (wanted.test(candidate)) {
        return candidate;
      }
    }
    return null;
  }

  void dropOlderThan(long timeNs) {
    while (!kept.isEmpty() && kept.getFirst().receivedNs < timeNs) {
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
