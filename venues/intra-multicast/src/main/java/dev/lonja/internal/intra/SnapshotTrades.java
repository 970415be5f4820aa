package dev.lonja.internal.intra;

import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the trades and cancellations of a snapshot that follow those already read, and says whether
 * they are sure to be all that a hole held.
 */
final class SnapshotTrades {
  /** A trade or a cancellation. A cancellation has no time. */
  record Fact(int instrument, int number, boolean isTrade, long timeNs) {
    static @Nullable Fact of(byte[] message, VenueClock clock) {
      MessageType type = MessageType.at(message, 0);
      if (type == null || !type.isFact() || message.length < type.minBytes) {
        return null;
      }
      boolean isTrade = type == MessageType.TRADE;
      return new Fact(
          Wire.int32(message, MessageType.NUMBER_AT),
          Trades.numberOf(message, 0),
          isTrade,
          isTrade ? clock.timeNs(message, Trades.TIME_AT) : Times.NONE);
    }
  }

  /** The order in which facts are published: trades as they were made, then cancellations. */
  static final Comparator<Fact> ORDER =
      Comparator.comparing((Fact fact) -> !fact.isTrade)
          .thenComparingLong(Fact::timeNs)
          .thenComparingInt(Fact::number);

  /** The types of snapshot that are meant to list every trade. */
  private static final Set<Integer> WITH_TRADES = Set.of(5, 6, 7);

  /** Today's facts in the snapshot, in its order, and their messages. */
  final Map<Fact, byte[]> listed = new LinkedHashMap<>();

  /** Those that have not been read yet. */
  final Set<Fact> unread = new LinkedHashSet<>();

  private final IntraContracts contracts;

  /** Whether the list holds every trade that was read, and goes on from there without a break. */
  private boolean unbroken;

  SnapshotTrades(Snapshot snapshot, IntraContracts contracts) {
    this.contracts = contracts;
    Map<Integer, List<Fact>> byInstrument = new HashMap<>();
    boolean sound = true;
    for (byte[] message : snapshot.messages()) {
      Fact fact = Fact.of(message, contracts.clock);
      MessageType type = MessageType.at(message, 0);
      sound &= fact != null || type == null || !type.isFact();
      if (fact != null
          && !contracts.isBeforeToday(fact.timeNs)
          && listed.put(fact, message) == null) {
        byInstrument.computeIfAbsent(fact.instrument, unused -> new ArrayList<>()).add(fact);
      }
    }
    unbroken = sound && !listed.isEmpty() && WITH_TRADES.contains(snapshot.type());
    for (IntraContract contract : contracts.all()) {
      List<Fact> facts = byInstrument.remove(contract.number);
      compare(facts == null ? List.of() : facts, contract.figures.position);
    }
    byInstrument.values().forEach(facts -> compare(facts, new TradePosition()));
  }

  /**
   * Whether no trade or cancellation of the hole can be missing. That is so if the list is
   * unbroken, or if it has a trade for every message that was lost.
   *
   * @param held the facts from within or just after the hole that the lines brought
   */
  boolean fills(long lostMessages, Set<Fact> held) {
    long found =
        unread.stream()
            .filter(f -> f.isTrade && f.timeNs > contracts.lostUntilNs && !held.contains(f))
            .count();
    boolean hasHeld = held.stream().filter(Fact::isTrade).allMatch(listed::containsKey);
    return (unbroken && hasHeld) || found == lostMessages;
  }

  /**
   * Finds the statistics that may be an earlier day's: where a snapshot still lists trades of that
   * day, those of each contract that has not traded today.
   */
  static Predicate<byte[]> oldFiguresOf(List<byte[]> snapshot, IntraContracts contracts) {
    Set<Integer> tradedToday = new HashSet<>();
    boolean hasOld = false;
    for (byte[] message : snapshot) {
      Fact fact = Fact.of(message, contracts.clock);
      if (fact != null && contracts.isBeforeToday(fact.timeNs)) {
        hasOld = true;
      } else if (fact != null && fact.isTrade) {
        tradedToday.add(fact.instrument);
      }
    }
    if (!hasOld) {
      return message -> false;
    }
    return message -> {
      MessageType type = MessageType.at(message, 0);
      return type != null
          && type.isPriceOfTheDay()
          && message.length >= type.minBytes
          && !tradedToday.contains(Wire.int32(message, MessageType.NUMBER_AT));
    };
  }

  private void compare(List<Fact> facts, TradePosition position) {
    List<Integer> earlier = new ArrayList<>();
    Set<Integer> fresh = new HashSet<>();
    Set<Integer> sinceJoining = new HashSet<>();
    for (Fact fact : facts) {
      if (fact.isTrade && !contracts.isBeforeListening(fact.timeNs)) {
        sinceJoining.add(fact.number);
        if (position.isBefore(fact.number, fact.timeNs)) {
          fresh.add(fact.number);
          unread.add(fact);
          continue;
        }
      }
      if (fact.isTrade) {
        earlier.add(fact.number);
      }
    }
    boolean sameCount = earlier.size() == position.count;
    // Trades that an earlier gap announced were never counted, so only the numbers can tell then.
    boolean byCount = sameCount && (!position.skipped || contracts.sawEveryTrade);
    boolean byNumbers =
        earlier.size() >= Math.max(position.count, position.number) && runsFromOne(earlier);
    int latest = byNumbers ? earlier.size() : position.number;
    unbroken &=
        (byCount || byNumbers)
            && fresh.stream().allMatch(n -> n > latest && n - latest <= fresh.size());
    boolean passed = position.cancelled == TradePosition.NO_CANCELLATION;
    for (Fact fact : facts) {
      if (!fact.isTrade && passed && (sameCount || sinceJoining.contains(fact.number))) {
        unread.add(fact);
      } else if (!fact.isTrade && passed) {
        // Nothing shows whether this cancellation is of the hole or from before the start.
        unbroken = false;
      }
      passed |= !fact.isTrade && fact.number == position.cancelled;
    }
    unbroken &= passed;
  }

  /** Whether these are the numbers 1, 2, 3 and so on, each once and in any order. */
  private static boolean runsFromOne(List<Integer> numbers) {
    return numbers.stream().filter(n -> n >= 1 && n <= numbers.size()).distinct().count()
        == numbers.size();
  }
}
