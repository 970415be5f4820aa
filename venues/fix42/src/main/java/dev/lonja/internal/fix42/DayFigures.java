package dev.lonja.internal.fix42;

import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One instrument's statistics, and the trading day that they belong to. A snapshot names no trading
 * day, and until the first trade many venues still show the figures of the day before.
 */
final class DayFigures {
  /** The messages of one answer are sent within this time. */
  private static final long ANSWER_NS = Times.SECOND;

  private final InstrumentId id;
  private final Map<EntryType, Entry> held = new EnumMap<>(EntryType.class);
  private final Map<EntryType, Entry> dayBefore = new EnumMap<>(EntryType.class);
  private LocalDate day = LocalDate.EPOCH;
  private long datedNs;
  private long volume = Sizes.NONE;
  private StatisticsBuilder statistics;

  DayFigures(InstrumentId id) {
    this.id = id;
    statistics = Statistics.builder(id, day);
  }

  /** The day of a snapshot's figures. It is never before the day of the figures that are held. */
  LocalDate dayOf(Snapshot snapshot, @Nullable Entry last, TradingDays days) {
    LocalDate today = days.of(snapshot.sentNs);
    if (!day.isBefore(today) || isUnchanged(snapshot, last)) {
      return day;
    }
    LocalDate stated = null;
    for (Entry entry : snapshot.entries) {
      LocalDate own = days.of(entry);
      if (own != null && (entry.type().comesFromTrades() || own.equals(today))) {
        stated = stated == null || own.isAfter(stated) ? own : stated;
      }
    }
    if (stated == null || snapshot.volume == 0 || stated.isAfter(today)) {
      return today;
    }
    return stated.isAfter(day) ? stated : day;
  }

  /** A new session within the day has figures of its own. */
  void onVolumeRestarted(LocalDate newDay) {
    if (newDay.equals(day) && volume != Sizes.NONE) {
      beginSession();
    }
  }

  private void beginSession() {
    dayBefore.putAll(held);
    held.clear();
    volume = Sizes.NONE;
    statistics = Statistics.builder(id, day);
  }

  /** The statistics with a snapshot's figures in them, of which {@code last} is the last trade. */
  Statistics apply(Snapshot snapshot, @Nullable Entry last, LocalDate newDay, TradingDays days) {
    if (!newDay.equals(day)) {
      day = newDay;
      datedNs = snapshot.sentNs;
      beginSession();
    }
    volume = snapshot.volume == Sizes.NONE ? volume : snapshot.volume;
    // An earlier volume may lack the trades since, and the engine carries the volume forward.
    statistics.volume(snapshot.volume);
    if (last != null) {
      apply(last, days);
    }
    for (Entry entry : snapshot.entries) {
      if (entry.type() != EntryType.TRADE) {
        apply(entry, days);
      }
    }
    return statistics.build();
  }

  /** Whether a snapshot repeats the figures that are held, or completes the answer they came in. */
  private boolean isUnchanged(Snapshot snapshot, @Nullable Entry last) {
    boolean sameAnswer = snapshot.sentNs - datedNs < ANSWER_NS;
    if (snapshot.volume != Sizes.NONE
        && snapshot.volume != volume
        && (volume != Sizes.NONE || snapshot.volume == 0 || !sameAnswer)) {
      return false;
    }
    for (Entry entry : snapshot.entries) {
      Entry figure = entry.type() == EntryType.TRADE && last != null ? last : entry;
      Entry known = held.get(figure.type());
      if (known == null ? !sameAnswer || figure.timeNs() != Times.NONE : !known.isLike(figure)) {
        return false;
      }
    }
    return !day.equals(LocalDate.EPOCH);
  }

  private void apply(Entry entry, TradingDays days) {
    long price = entry.price();
    held.put(entry.type(), entry);
    if (isOfEarlierDay(entry, days)) {
      switch (entry.type()) {
        case SETTLEMENT -> statistics.set(Figure.PREVIOUS_SETTLEMENT, price);
        case CLOSE -> statistics.detail("PreviousClose", Prices.format(price));
        default -> {}
      }
      return;
    }
    dayBefore.remove(entry.type());
    switch (entry.type()) {
      case TRADE ->
          statistics
              .last(price)
              .set(Figure.LAST_SIZE, entry.size() == 0 ? Sizes.NONE : entry.size());
      case INDEX -> statistics.detail("IndexValue", Prices.format(price));
      case OPEN -> flagged("OpenFlag", entry).set(Figure.OPEN, price);
      case CLOSE -> flagged("CloseFlag", entry).set(Figure.CLOSE, price);
      case SETTLEMENT -> flagged("SettleFlag", entry).set(Figure.SETTLEMENT, price);
      case HIGH -> statistics.set(Figure.HIGH, price);
      case LOW -> statistics.set(Figure.LOW, price);
      case VWAP -> statistics.set(Figure.VWAP, price);
      case BID, OFFER -> {}
    }
  }

  /** A figure is old if its date says so, or if the venue has left it standing from that day. */
  private boolean isOfEarlierDay(Entry entry, TradingDays days) {
    LocalDate own = days.of(entry);
    if ((own != null && own.isBefore(day)) || "4".equals(flag(entry))) {
      return true;
    }
    Entry old = dayBefore.get(entry.type());
    boolean isSetOnceADay = entry.type() == EntryType.SETTLEMENT || entry.type() == EntryType.CLOSE;
    return old != null && old.isLike(entry) && (isSetOnceADay || volume == 0);
  }

  private StatisticsBuilder flagged(String name, Entry entry) {
    return statistics.detail(name, flag(entry));
  }

  /** Later versions of FIX give this field the value 4 for a price of the business day before. */
  private static @Nullable String flag(Entry entry) {
    return entry.details().get("OpenCloseSettleFlag");
  }
}
