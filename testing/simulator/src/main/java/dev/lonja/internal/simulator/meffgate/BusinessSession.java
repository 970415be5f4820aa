package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.market.SimulatedContract;
import dev.lonja.internal.simulator.meffgate.Entry.Topic;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Ring;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * The numbered record of one trading day, which all gateways share. It keeps its latest entries for
 * resuming, and enough of the older ones to bring a new client up to date.
 */
final class BusinessSession {
  private static final long FIRST_NUMBER = 1L << 31;

  /** How far the numbers of the second ApplID lie below those of the first. */
  private static final long SECOND_SERIES_OFFSET = 1L << 30;

  private static final int STATUSES_KEPT = 4;
  private static final int NEWS_KEPT = 100;

  /** What a client without a pair gets of one contract. */
  private static final class Held {
    private final List<Entry> lasting = new ArrayList<>();
    private final Ring<Entry> statuses = new Ring<>(STATUSES_KEPT);
    private long bookNumber;
    private long bookNs;
    private long statisticsNumber;
  }

  private final String applId;
  private final Readings readings;
  private final Random jumps;
  private final Ring<Entry> entries;
  private final List<Entry> sessionEntries = new ArrayList<>();
  private final Ring<Entry> news = new Ring<>(NEWS_KEPT);
  private final Map<String, Held> contracts = new HashMap<>();
  private long number = FIRST_NUMBER;

  BusinessSession(LocalDate day, int capacity, Readings readings) {
    this.readings = readings;
    this.applId = "M3" + Stamps.date(day);
    this.jumps = new Random(day.toEpochDay());
    this.entries = new Ring<>(capacity);
  }

  /** The ApplID (1180) of an entry. */
  String applId(Entry entry) {
    return isOfSecondSeries(entry) ? applId + "B" : applId;
  }

  /** The ApplSeqNum (1181) of an entry. */
  long applSeqNum(Entry entry) {
    return entry.number() - (isOfSecondSeries(entry) ? SECOND_SERIES_OFFSET : 0);
  }

  /** The entry number that a pair names; empty if its ApplID is not this session's. */
  OptionalLong numberOf(String pairId, long applSeqNum) {
    if (pairId.equals(applId + "B") && readings.has(MeffGateReading.SEVERAL_APPL_IDS)) {
      return OptionalLong.of(applSeqNum + SECOND_SERIES_OFFSET);
    }
    return pairId.equals(applId) ? OptionalLong.of(applSeqNum) : OptionalLong.empty();
  }

  long latestNumber() {
    return number;
  }

  /** Numbers an entry. Numbers jump, as other clients' selections use some up. */
  Entry add(Topic topic, @Nullable SimulatedContract contract, long timeNs, Entry.Writer writer) {
    if (!sharesNumber(topic, contract, timeNs)) {
      number += jumps.nextInt(4) == 0 ? 2 + jumps.nextInt(50) : 1;
    }
    Entry entry = new Entry(number, timeNs, topic, contract, writer);
    entries.add(entry);
    if (contract != null) {
      hold(held(contract), entry);
    } else if (topic == Topic.NEWS) {
      news.add(entry);
    } else {
      sessionEntries.add(entry);
    }
    return entry;
  }

  /**
   * Where a replay from an entry number starts; -1 if that was never sent or is no longer held.
   *
   * @param inclusive whether the replay brings the entries of that number again
   */
  long positionAfter(long entryNumber, boolean inclusive) {
    if (entryNumber == 0) {
      return entries.start() == 0 ? 0 : -1;
    }
    long first = firstAbove(entryNumber - 1);
    long next = firstAbove(entryNumber);
    return first == next ? -1 : inclusive ? first : next;
  }

  /** The entries from a position on; empty if some are no longer held. */
  Optional<List<Entry>> from(long position) {
    return position < entries.start() ? Optional.empty() : Optional.of(entries.from(position));
  }

  /**
   * The answer to a client without a pair: sessions, definitions and statuses since the start, then
   * the prices now. A price carries the number of its last change, so these do not rise.
   */
  List<Entry> snapshot(Collection<Listing> listings, long nowNs) {
    List<Entry> snapshot = new ArrayList<>(sessionEntries);
    snapshot.addAll(news.from(0));
    for (Held held : contracts.values()) {
      snapshot.addAll(held.lasting);
      snapshot.addAll(held.statuses.from(0));
    }
    snapshot.sort(Comparator.comparingLong(Entry::number));
    for (Listing listing : listings) {
      SimulatedContract contract = listing.contract();
      Held held = held(contract);
      long bookNs = readings.has(MeffGateReading.SNAPSHOT_TIMES_OF_CHANGE) ? held.bookNs : nowNs;
      Entry.Writer book = PriceMessages.book(listing, EnumSet.allOf(Side.class), bookNs);
      snapshot.add(new Entry(inSnapshot(held.bookNumber), nowNs, Topic.BOOK, contract, book));
      if (readings.has(MeffGateReading.CROSS_MODE_BOOKS)) {
        Entry.Writer empty = PriceMessages.crossBook(contract);
        snapshot.add(new Entry(inSnapshot(held.bookNumber), nowNs, Topic.BOOK, contract, empty));
      }
      if (held.statisticsNumber != 0) {
        Entry.Writer figures = new TradeMessages(readings).statistics(listing);
        long figuresNumber = inSnapshot(held.statisticsNumber);
        snapshot.add(new Entry(figuresNumber, nowNs, Topic.STATISTICS, contract, figures));
      }
    }
    return snapshot;
  }

  private long inSnapshot(long numberOfChange) {
    return readings.has(MeffGateReading.SNAPSHOT_UNDER_ONE_NUMBER) ? number : numberOfChange;
  }

  private boolean isOfSecondSeries(Entry entry) {
    SimulatedContract contract = entry.contract();
    return readings.has(MeffGateReading.SEVERAL_APPL_IDS)
        && contract != null
        && (contract.product().root().hashCode() & 1) == 1;
  }

  /** A trade, its statistics and its effect on the book are one event. */
  private boolean sharesNumber(Topic topic, @Nullable SimulatedContract contract, long timeNs) {
    if (!readings.has(MeffGateReading.SHARED_NUMBERS) || contract == null || entries.end() == 0) {
      return false;
    }
    Entry last = entries.get(entries.end() - 1);
    return last.topic() == Topic.STATISTICS
        && (topic == Topic.STATISTICS || topic == Topic.BOOK)
        && contract.equals(last.contract())
        && last.timeNs() == timeNs;
  }

  private long firstAbove(long entryNumber) {
    long low = entries.start();
    long high = entries.end();
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (entries.get(middle).number() > entryNumber) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  private Held held(SimulatedContract contract) {
    return contracts.computeIfAbsent(contract.id(), id -> new Held());
  }

  /** The first status is kept for good, as it alone has the price limits. */
  private static void hold(Held held, Entry entry) {
    switch (entry.topic()) {
      case BOOK -> {
        held.bookNumber = entry.number();
        held.bookNs = entry.timeNs();
      }
      case STATISTICS -> held.statisticsNumber = entry.number();
      case DEFINITION, DEFINITION_UPDATE -> held.lasting.add(entry);
      case STATUS -> {
        if (held.lasting.size() == 1) {
          held.lasting.add(entry);
        } else {
          held.statuses.add(entry);
        }
      }
      default -> {}
    }
  }
}
