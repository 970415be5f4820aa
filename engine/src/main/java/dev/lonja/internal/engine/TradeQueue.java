package dev.lonja.internal.engine;

import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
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

  /** Some venues give a trade's time only to the second. */
  private static final long TIME_TOLERANCE_NS = 1500 * Times.MILLISECOND;

  /** A waiting trade. */
  static final class Kept {
    final Trade trade;
    final long receivedNs;

    /** Its cancellation, if that came while it waited. */
    @Nullable TradeCancel cancel;

    Kept(Trade trade, long receivedNs) {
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
  boolean add(Trade trade, long nowNs) {
    boolean full =
        kept.size() >= PER_INSTRUMENT || (source.tradesKept >= PER_SOURCE && !kept.isEmpty());
    if (full) {
      removeFirst();
    }
    kept.add(new Kept(trade, nowNs));
    source.tradesKept++;
    return full;
  }

  /** Removes a trade's twin and all before it, which the other source has evidently passed by. */
  @Nullable Kept takeTwinOf(Trade trade) {
    Kept twin = find(candidate -> areTwins(candidate.trade, trade));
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

  static boolean lookAlike(Trade a, Trade b) {
    return a.price() == b.price() && a.size() == b.size();
  }

  private static boolean areTwins(Trade a, Trade b) {
    if (!lookAlike(a, b) || a.countsForVolume() != b.countsForVolume()) {
      return false;
    }
    if (a.venueId() != null && b.venueId() != null) {
      return a.id().equals(b.id());
    }
    if (a.sessionVolume() != Sizes.NONE && b.sessionVolume() != Sizes.NONE) {
      return a.sessionVolume() == b.sessionVolume();
    }
    return a.timeNs() == Times.NONE
        || b.timeNs() == Times.NONE
        || Math.abs(a.timeNs() - b.timeNs()) < TIME_TOLERANCE_NS;
  }

  private Kept removeFirst() {
    source.tradesKept--;
    return kept.removeFirst();
  }
}
