package dev.lonja.internal.engine;

import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The ids of one market's latest trades, by the venue's numbers. A connector that was replaced has
 * only the number of an earlier trade, and a cancellation or an amendment finds the id here. Trades
 * are many and those are rare, so this is a ring that is searched, not a map.
 */
final class TradeNumbers {
  private static final int LIMIT = 1 << 17;
  private static final int FIRST_CAPACITY = 1 << 8;

  private String[] ids = new String[FIRST_CAPACITY];
  private int[] numberHashes = new int[FIRST_CAPACITY];
  private long count;

  void note(Trade trade) {
    String number = trade.venueId();
    if (number == null) {
      return;
    }
    if (count == ids.length && count < LIMIT) {
      ids = Arrays.copyOf(ids, 2 * ids.length);
      numberHashes = Arrays.copyOf(numberHashes, ids.length);
    }
    int slot = slot(count++);
    ids[slot] = trade.id();
    numberHashes[slot] = number.hashCode();
  }

  /** The cancellation with its trade's whole id, or null if that is not known. */
  @Nullable TradeCancel complete(TradeCancel cancel) {
    String number = cancel.venueId();
    if (number == null || !cancel.lacksTime()) {
      return cancel;
    }
    String id = find(cancel.id(), number);
    return id == null ? null : cancel.of(id);
  }

  /** Whether a trade with this cancellation's number has been seen. */
  boolean knowsNumberOf(TradeCancel cancel) {
    return complete(cancel.of(cancel.untimedId())) != null;
  }

  /** The trade with the whole id of any that it amends, or null if that is not known. */
  @Nullable Trade complete(Trade trade) {
    String original = trade.untimedOriginal();
    if (original == null) {
      return trade;
    }
    String id = find(original, original.substring(original.lastIndexOf('/') + 1));
    return id == null ? null : trade.correcting(id);
  }

  private @Nullable String find(String untimedId, String number) {
    int hash = number.hashCode();
    for (long i = count - 1; i >= Math.max(0, count - LIMIT); i--) {
      if (numberHashes[slot(i)] == hash && ids[slot(i)].startsWith(untimedId)) {
        return ids[slot(i)];
      }
    }
    return null;
  }

  private static int slot(long position) {
    return (int) (position & (LIMIT - 1));
  }
}
