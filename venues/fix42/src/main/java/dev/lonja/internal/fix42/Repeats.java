package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Times;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a snapshot that lists the same trades as the one before, and states no volume,
 * tells of another trade with the same terms. Only the form of the message and its book can show
 * that. Where there is a volume, the engine decides.
 */
final class Repeats {
  enum Verdict {
    REPEAT,
    NEW_TRADE,
    /** The messages do not tell. */
    PERHAPS
  }

  /** How much longer one report of a trade may take than another. */
  private static final long JITTER_NS = 100 * Times.MILLISECOND;

  /** How long after its time a trade can still be news. */
  private static final long FRESH_NS = 2 * Times.SECOND;

  private long listedNs;
  private long restingSize;
  private long digest;

  /** A snapshot lists a new last trade, which may have taken its size out of this book. */
  void onNewTrade(Entry trade, Snapshot snapshot, @Nullable HeldBook before, boolean isHistory) {
    listedNs = isHistory ? trade.timeNs() : snapshot.sentNs;
    restingSize = before == null ? 0 : sizeAt(trade, before.bids, before.asks);
    digest = snapshot.digest;
  }

  /** Judges a snapshot that repeats its trades, given the book as it was before the snapshot. */
  Verdict judge(Snapshot snapshot, @Nullable HeldBook before) {
    List<Entry> trades = snapshot.trades;
    Entry trade = trades.get(0);
    long ageNs = snapshot.sentNs - listedNs;
    boolean isTimed = trade.timeNs() != Times.NONE;
    if (snapshot.types == EntryType.TRADE.bit && !snapshot.hasQuotes && trades.size() == 1) {
      return !isTimed || ageNs < FRESH_NS ? Verdict.NEW_TRADE : Verdict.REPEAT;
    }
    long precisionNs = trade.timeNs() % Times.SECOND == 0 ? Times.SECOND : Times.MILLISECOND;
    if ((isTimed && ageNs > precisionNs + JITTER_NS) || !trades.stream().allMatch(trade::isLike)) {
      return Verdict.REPEAT;
    }
    boolean saysNothingNew =
        snapshot.digest == digest && (!snapshot.hasQuotes || snapshot.hasLevelsOf(before));
    long taken = restingSize - sizeAt(trade, snapshot.bids, snapshot.asks);
    boolean wasTakenAgain =
        snapshot.hasQuotes && trade.size() > 0 && taken > trade.size() && taken % trade.size() == 0;
    digest = snapshot.digest;
    restingSize = wasTakenAgain ? 0 : restingSize;
    return saysNothingNew || wasTakenAgain ? Verdict.PERHAPS : Verdict.REPEAT;
  }

  private static long sizeAt(Entry trade, BookSide bids, BookSide asks) {
    return sizeAt(trade.price(), bids) + sizeAt(trade.price(), asks);
  }

  private static long sizeAt(long price, BookSide side) {
    for (int level = 0; level < side.depth(); level++) {
      if (side.price(level) == price) {
        return Math.max(0, side.size(level));
      }
    }
    return 0;
  }
}
