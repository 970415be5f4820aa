package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a feed remembers of one instrument. */
final class Security {
  private static final int SILENT_DAYS = 7;

  final InstrumentId id;
  final String symbol;
  final Tape tape;
  Identity identity;
  RawFields head = new RawFields();
  @Nullable Instrument definition;
  @Nullable Book book;
  Map<String, String> flags = Map.of();
  LocalDate heardOn = LocalDate.EPOCH;

  private LocalDate day = LocalDate.EPOCH;
  private StatisticsBuilder statistics;

  Security(InstrumentId id, Identity identity, TradeKeys keys) {
    this.id = id;
    this.identity = identity;
    symbol = identity.symbol();
    tape = new Tape(id, keys);
    statistics = Statistics.builder(id, day);
  }

  /** A contract may trade beyond its month, so one that has no day must also have fallen silent. */
  boolean hasEnded(LocalDate today) {
    if (definition == null || definition.maturity() == null) {
      return false;
    }
    if (definition.expiry() != null) {
      return definition.expiry().isBefore(today);
    }
    return YearMonth.parse(definition.maturity().substring(0, 7)).isBefore(YearMonth.from(today))
        && heardOn.plusDays(SILENT_DAYS).isBefore(today);
  }

  /** The day's statistics, with this snapshot's in them. */
  Statistics statistics(Snapshot snapshot, LocalDate today) {
    if (!today.equals(day)) {
      day = today;
      statistics = Statistics.builder(id, today);
    }
    if (snapshot.volume >= 0) {
      statistics.volume(snapshot.volume);
    }
    snapshot.entries.forEach(this::apply);
    return statistics.build();
  }

  private void apply(Snapshot.Entry entry) {
    long price = entry.price();
    switch (entry.type()) {
      case TRADE -> statistics.last(price).lastSize(entry.size());
      case INDEX -> statistics.detail("IndexValue", Prices.format(price));
      case OPEN -> flagged("Open", entry).open(price);
      case CLOSE -> flagged("Close", entry).close(price);
      case SETTLEMENT -> flagged("Settle", entry).settlement(price);
      case HIGH -> statistics.high(price);
      case LOW -> statistics.low(price);
      case VWAP -> statistics.vwap(price);
      case BID, OFFER -> {}
    }
  }

  private StatisticsBuilder flagged(String which, Snapshot.Entry entry) {
    return statistics.detail(which + "Flag", entry.details().get("OpenCloseSettleFlag"));
  }
}
