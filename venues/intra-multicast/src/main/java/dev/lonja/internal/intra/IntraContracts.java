package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Limits;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/** The contracts of one group by number, and what holds for all of them. */
final class IntraContracts {
  LocalDate day = LocalDate.EPOCH;
  long dayStartNs;

  final VenueClock clock;

  /** Set when a number with no name is first heard of. */
  boolean newUnnamed;

  /** Whether a side that has not been sent is known to be empty. */
  boolean unsentIsEmpty = true;

  /** Whether every trade of the day has been seen, as far as anything shows. */
  boolean sawEveryTrade;

  /** Whether the venue was heard to begin the day, so that no trade seen means none made. */
  boolean heardDayStart;

  /** Whether a system event showed that the day began before this run heard it. */
  boolean heardMidDay;

  /** By the venue's clock: when a session was joined late. */
  long joinedNs = Times.NONE;

  /** By the venue's clock: when the first packet of this run was sent. */
  long firstHeardNs = Times.NONE;

  /** By the venue's clock: when trades were last lost. */
  long lostUntilNs = Times.NONE;

  private final Int2ObjectHashMap<IntraContract> byNumber = new Int2ObjectHashMap<>();

  /** Contracts by the low bits of their numbers, which spares nearly every search of the map. */
  private final @Nullable IntraContract[] recent = new IntraContract[1 << Character.SIZE];

  private final Directory directory;

  @SuppressWarnings("UnusedVariable") // Loads whose results went nowhere would be compiled away.
  private int touched;

  IntraContracts(Directory directory, VenueClock clock) {
    this.clock = clock;
    this.directory = directory;
  }

  /** The contract of this number, made if need be; null if there is no room for another. */
  @Nullable IntraContract obtain(int number) {
    IntraContract contract = recent[(char) number];
    return contract != null && contract.number == number ? contract : search(number);
  }

  /** Fetches the contracts of a packet from memory together, and not each in its turn. */
  void lookAhead(byte[] packet) {
    int sum = 0;
    int last = Packet.length(packet) - MessageType.NUMBER_AT - Integer.BYTES;
    for (int at = Packet.FIRST_AT; at <= last; at = Packet.after(packet, at)) {
      IntraContract contract = recent[(char) Wire.int32(packet, at + MessageType.NUMBER_AT)];
      sum += contract == null ? 0 : contract.number + (contract.id == null ? 0 : 1);
    }
    touched = sum;
  }

  @Nullable IntraContract remove(int number) {
    recent[(char) number] = null;
    return byNumber.remove(number);
  }

  /** Forgets the contracts whose numbers have only the names of an earlier day. */
  void dropEarlierDaysNames() {
    for (int number : directory.lapseEarlierDays()) {
      IntraContract contract = byNumber.get(number);
      if (contract != null && contract.id != null) {
        remove(number);
      }
    }
  }

  /** A copy, so that the caller may add and remove contracts. */
  List<IntraContract> all() {
    return new ArrayList<>(byNumber.values());
  }

  /** Whether the venue's time of a trade is of an earlier day. */
  boolean isBeforeToday(long timeNs) {
    return timeNs != Times.NONE && timeNs < clock.venueTimeAt(dayStartNs);
  }

  /** Whether the venue's time of a trade, which is in whole seconds, is before a late start. */
  boolean isBeforeJoining(long timeNs) {
    return timeNs != Times.NONE && timeNs + Times.SECOND <= joinedNs;
  }

  /** Whether a trade that a snapshot lists was made before this run began to listen. */
  boolean isBeforeListening(long timeNs) {
    boolean beforeFirstPacket = timeNs != Times.NONE && timeNs + Times.SECOND <= firstHeardNs;
    return isBeforeJoining(timeNs) || (heardMidDay && beforeFirstPacket);
  }

  boolean anyMatch(Predicate<IntraContract> test) {
    return byNumber.values().stream().anyMatch(test);
  }

  private @Nullable IntraContract search(int number) {
    IntraContract contract = byNumber.get(number);
    if (contract == null && byNumber.size() < Limits.INSTRUMENTS) {
      contract = make(number);
    }
    recent[(char) number] = contract;
    return contract;
  }

  private IntraContract make(int number) {
    IntraContract contract =
        new IntraContract(number, unsentIsEmpty ? IntraContract.BOTH_SIDES : 0);
    contract.definition = directory.definitionOf(number);
    contract.id = directory.idOf(number);
    contract.segments = Segments.of(contract.definition);
    newUnnamed |= contract.id == null;
    byNumber.put(number, contract);
    return contract;
  }
}
