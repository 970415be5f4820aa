package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.model.Sizes;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** The contracts of one group by number, and what holds for all of them. */
final class Contracts {
  LocalDate day = LocalDate.EPOCH;
  long dayStartNs;

  final VenueClock clock;

  /** Set when a number with no name is first heard of. */
  boolean newUnnamed;

  /** Whether a side that has not been sent is known to be empty. */
  boolean unsentIsEmpty = true;

  /** Whether every trade of the day has been seen. */
  boolean sawEveryTrade;

  private final Int2ObjectHashMap<Contract> byNumber = new Int2ObjectHashMap<>();
  private final Directory directory;
  private int made;

  Contracts(Directory directory, VenueClock clock) {
    this.clock = clock;
    this.directory = directory;
  }

  /** The contract of this number, made if need be; null if there is no room for another. */
  @Nullable Contract obtain(int number) {
    Contract contract = byNumber.get(number);
    return contract != null || byNumber.size() >= Limits.INSTRUMENTS ? contract : make(number);
  }

  @Nullable Contract remove(int number) {
    return byNumber.remove(number);
  }

  /** A copy, so that the caller may add and remove contracts. */
  List<Contract> all() {
    return new ArrayList<>(byNumber.values());
  }

  long sessionVolume(Contract contract) {
    return sawEveryTrade && !contract.figures.missedTrades ? contract.figures.volume : Sizes.NONE;
  }

  boolean anyMatch(Predicate<Contract> test) {
    return byNumber.values().stream().anyMatch(test);
  }

  private Contract make(int number) {
    Contract contract = new Contract(number, ++made, unsentIsEmpty ? Contract.BOTH_SIDES : 0);
    contract.definition = directory.definitionOf(number);
    contract.id = directory.idOf(number);
    contract.segments = Segments.of(contract.definition);
    newUnnamed |= contract.id == null;
    byNumber.put(number, contract);
    return contract;
  }
}
