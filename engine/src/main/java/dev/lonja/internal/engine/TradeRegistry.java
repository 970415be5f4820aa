package dev.lonja.internal.engine;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Owns the identity of one market's trades: which have been reported, which have been published and
 * under what id, and which have been cancelled. No connector remembers a trade. The oldest trades
 * are forgotten first.
 */
final class TradeRegistry {
  static final int CAPACITY = 1 << 17;

  private static final int MAX_USES_KEPT = 16;
  private static final int MAX_EARLIER_KEYS = 1_000_000;

  private static final long HASH_START = 0xcbf29ce484222325L;
  private static final long HASH_PRIME = 0x100000001b3L;

  /** By a hash of the venue's number; a trade that has no number, of its source and reported id. */
  private final Long2ObjectHashMap<KnownTrade> trades = new Long2ObjectHashMap<>();

  private final Deque<KnownTrade> byAge = new ArrayDeque<>();

  /** The published trades that have no number, which another source may cancel. */
  private final Map<InstrumentId, Deque<KnownTrade>> unnumbered = new HashMap<>();

  private int unnumberedCount;
  private Set<String> earlierKeys = Set.of();
  private boolean ownsEarlierKeys;
  private long forgottenUntilNs = Times.NONE;
  private long reports;
  private LocalDate keyDay = LocalDate.MIN;
  private String keyDayText = "";

  /** Takes the keys of facts that an earlier run or another node has published. */
  @SuppressWarnings("ReferenceEquality") // The feeds of one market are given the same set.
  void addEarlier(Set<String> keys) {
    if (earlierKeys.isEmpty() || earlierKeys.size() + keys.size() > MAX_EARLIER_KEYS) {
      earlierKeys = keys;
      ownsEarlierKeys = false;
    } else if (keys != earlierKeys) {
      earlierKeys = ownsEarlierKeys ? earlierKeys : new HashSet<>(earlierKeys);
      ownsEarlierKeys = true;
      earlierKeys.addAll(keys);
    }
  }

  void beginDay() {
    earlierKeys = Set.of();
  }

  boolean wasPublishedEarlier(String key) {
    return earlierKeys.contains(key);
  }

  /** The id that an earlier run gave the last trade with this number, or null. */
  @Nullable String earlierIdOf(String numberId) {
    String timed = numberId + 't';
    return earlierKeys.stream()
        .filter(id -> id.startsWith(timed) || id.equals(numberId))
        .max(Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()))
        .orElse(null);
  }

  /** Whether the trade is so old that the registry may have known it once. */
  boolean mayHaveForgotten(Trade trade) {
    return forgottenUntilNs != Times.NONE && trade.timeNs() <= forgottenUntilNs;
  }

  /** The last trade with this trade's number, or with its terms and time if it has no number. */
  @Nullable KnownTrade lastLike(Trade trade, Source source) {
    return trades.get(keyOf(trade, source));
  }

  /** The trade that this report repeats, by its id and terms. */
  @Nullable KnownTrade repeatedBy(Trade trade, @Nullable KnownTrade last) {
    for (KnownTrade known = last; known != null; known = known.earlier) {
      if (known.hasTermsOf(trade) && known.reportedId == hash(trade.id())) {
        known.reportOrder = ++reports;
        return known;
      }
    }
    return null;
  }

  /**
   * The trade that a cancellation or an amendment names, as it was last amended.
   *
   * @param numberId an id that holds only the venue's number
   */
  @Nullable KnownTrade named(String numberId) {
    KnownTrade latest = trades.get(hash(numberId));
    for (KnownTrade known = latest; known != null; known = known.earlier) {
      latest = latest == null || known.reportOrder > latest.reportOrder ? known : latest;
    }
    while (latest != null && latest.correction != null) {
      latest = latest.correction;
    }
    return latest;
  }

  /** The withdrawal has become the latest trade with its number, and must not cancel that trade. */
  void onAmended(TradeCancel withdrawal) {
    KnownTrade amendment = trades.get(hash(withdrawal.untimedId()));
    if (amendment != null) {
      amendment.withdrawal = withdrawal;
    }
  }

  /** Whether this very withdrawal has come before, and was taken as an amendment. */
  boolean hasAmended(TradeCancel withdrawal) {
    KnownTrade known = trades.get(hash(withdrawal.untimedId()));
    while (known != null && !withdrawal.equals(known.withdrawal)) {
      known = known.earlier;
    }
    return known != null;
  }

  /** Registers a trade under an id that no other trade has. */
  KnownTrade add(Trade trade, @Nullable KnownTrade last, Source source, long nowNs) {
    return add(trade, trade.id(), last, source, nowNs);
  }

  /**
   * Registers a trade that the venue gave no id. The session volume goes into the id, so that every
   * server tells equal trades apart in the same way.
   */
  KnownTrade addRecalled(Trade trade, Source source, long nowNs) {
    long volume = trade.sessionVolume();
    String id = volume == Sizes.NONE ? trade.id() : trade.id() + 'v' + volume;
    while (wasPublishedEarlier(id)) {
      id += 'r';
    }
    return add(trade, id, lastLike(trade, source), source, nowNs);
  }

  /** Registers the number of a cancelled trade that was never seen, to know a repeat of it. */
  KnownTrade addUnseen(TradeCancel cancel, String id, Source source, long nowNs) {
    Trade placeholder =
        Trade.builder(cancel.instrument(), cancel.tradingDay(), "")
            .venueId(cancel.venueId())
            .price(cancel.price())
            .size(cancel.size())
            .build()
            .restated(id, null, Sizes.NONE, true);
    return add(placeholder, null, source, nowNs);
  }

  /** Keeps a published trade that has no number, in a market with several sources. */
  void onPublishedUnnumbered(KnownTrade trade) {
    unnumbered.computeIfAbsent(trade.instrument, unused -> new ArrayDeque<>()).add(trade);
    if (++unnumberedCount > CAPACITY) {
      unnumberedCount = 0;
      for (Deque<KnownTrade> queue : unnumbered.values()) {
        for (int drop = (queue.size() + 1) / 2; drop > 0; drop--) {
          queue.removeFirst();
        }
        unnumberedCount += queue.size();
      }
      unnumbered.values().removeIf(Deque::isEmpty);
    }
  }

  /** The standing trades of this size and day that other sources published, and this one lacks. */
  List<KnownTrade> publishedUnknownTo(Source source, InstrumentId id, LocalDate day, long size) {
    String ofDay = Trade.id(id, day, "");
    return unnumbered.getOrDefault(id, new ArrayDeque<>(0)).stream()
        .filter(trade -> trade.size == size && !trade.isCancelled)
        .filter(trade -> (trade.reportedBy & source.bit) == 0 && trade.id.startsWith(ofDay))
        .toList();
  }

  private KnownTrade add(
      Trade trade, String id, @Nullable KnownTrade last, Source source, long nowNs) {
    int uses = last == null ? 1 : last.uses + 1;
    String unique = recurs(trade, last) ? id + '.' + uses : id;
    KnownTrade known = new KnownTrade(trade, unique, keyOf(trade, source), source, nowNs);
    known.uses = uses;
    KnownTrade amended = trade.corrects() == null ? null : named(trade.corrects());
    if (amended != null && amended.cancelledBy == 0) {
      amended.correction = known;
    }
    known.reportOrder = ++reports;
    if (trade.venueId() != null) {
      known.earlier = last;
      forgetOldUses(known);
    } else if (last != null) {
      known.highestVolume = last.highestVolume;
    }
    known.highestVolume = Math.max(known.highestVolume, trade.sessionVolume());
    trades.put(known.key, known);
    byAge.add(known);
    if (byAge.size() > CAPACITY) {
      KnownTrade oldest = byAge.removeFirst();
      if (trades.get(oldest.key) == oldest) {
        trades.remove(oldest.key);
        forgottenUntilNs = Math.max(forgottenUntilNs, oldest.timeNs);
      }
    }
    return known;
  }

  /** Whether the id may have been used. A cancellation lets a session volume recur. */
  private static boolean recurs(Trade trade, @Nullable KnownTrade last) {
    if (trade.venueId() == null) {
      return last != null && trade.sessionVolume() <= last.highestVolume;
    }
    for (KnownTrade known = last; known != null; known = known.earlier) {
      if (known.reportedId == hash(trade.id())) {
        return true;
      }
    }
    return false;
  }

  private static void forgetOldUses(KnownTrade newest) {
    KnownTrade known = newest;
    for (int kept = 1; kept < MAX_USES_KEPT && known.earlier != null; kept++) {
      known = known.earlier;
    }
    known.earlier = null;
  }

  /** For a numbered trade this is the hash of {@link Trade#id} of its number, with no text made. */
  private long keyOf(Trade trade, Source source) {
    String number = trade.venueId();
    if (number == null) {
      return hash(hash(hash(source.name()), " "), trade.id());
    }
    if (!trade.tradingDay().equals(keyDay)) {
      keyDay = trade.tradingDay();
      keyDayText = "/" + keyDay + "/";
    }
    return hash(hash(hash(trade.instrument().toString()), keyDayText), number);
  }

  /** FNV-1a. With 64 bits, a new id meets a remembered one once in about 10^14 trades. */
  static long hash(String text) {
    return hash(HASH_START, text);
  }

  private static long hash(long start, String text) {
    long hash = start;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * HASH_PRIME;
    }
    return hash;
  }
}
