package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Stamps;
import dev.lonja.internal.simulator.market.Contract;
import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Side;
import dev.lonja.internal.simulator.meffgate.Entry.Topic;
import dev.lonja.internal.simulator.wire.Ring;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * The numbered record of one trading day, which all gateways share. It keeps its latest entries for
 * resuming, and enough of the older ones to bring a new client up to date.
 */
final class BusinessSession {
  private static final long FIRST_NUMBER = 1L << 31;
  private static final int STATUSES_KEPT = 4;
  private static final int NEWS_KEPT = 100;

  /** What a client without a pair gets of one contract. */
  private static final class Held {
    private final List<Entry> lasting = new ArrayList<>();
    private final Ring<Entry> statuses = new Ring<>(STATUSES_KEPT);
    private long bookNumber;
    private long statisticsNumber;
  }

  private final String applId;
  private final Random jumps;
  private final Ring<Entry> entries;
  private final List<Entry> sessionEntries = new ArrayList<>();
  private final Ring<Entry> news = new Ring<>(NEWS_KEPT);
  private final Map<String, Held> contracts = new HashMap<>();
  private long number = FIRST_NUMBER;

  BusinessSession(LocalDate day, int capacity) {
    this.applId = "M3" + Stamps.date(day);
    this.jumps = new Random(day.toEpochDay());
    this.entries = new Ring<>(capacity);
  }

  String applId() {
    return applId;
  }

  /** Numbers an entry. Numbers jump, as other clients' selections use some up. */
  Entry add(Topic topic, @Nullable Contract contract, Entry.Writer writer) {
    number += jumps.nextInt(4) == 0 ? 2 + jumps.nextInt(50) : 1;
    Entry entry = new Entry(number, topic, contract, writer);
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

  /** Where a replay after this ApplSeqNum starts; -1 if it was never sent or is no longer held. */
  long positionAfter(long applSeqNum) {
    if (applSeqNum == 0) {
      return entries.start() == 0 ? 0 : -1;
    }
    long low = entries.start();
    long high = entries.end() - 1;
    while (low <= high) {
      long middle = (low + high) >>> 1;
      long found = entries.get(middle).number();
      if (found == applSeqNum) {
        return middle + 1;
      } else if (found < applSeqNum) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return -1;
  }

  List<Entry> from(long position) {
    return entries.from(position);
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
      Contract contract = listing.contract();
      Held held = held(contract);
      Entry.Writer book = PriceMessages.book(listing, EnumSet.allOf(Side.class), nowNs);
      snapshot.add(new Entry(held.bookNumber, Topic.BOOK, contract, book));
      Entry.Writer statistics = PriceMessages.statistics(listing);
      snapshot.add(new Entry(held.statisticsNumber, Topic.STATISTICS, contract, statistics));
    }
    return snapshot;
  }

  private Held held(Contract contract) {
    return contracts.computeIfAbsent(contract.id(), id -> new Held());
  }

  /** The first status is kept for good, as it alone has the price limits. */
  private static void hold(Held held, Entry entry) {
    switch (entry.topic()) {
      case BOOK -> held.bookNumber = entry.number();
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
