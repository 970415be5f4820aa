package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.HeldBook;
import dev.lonja.internal.fix.RawFields;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a feed remembers of one instrument. */
final class Security {
  private static final int SILENT_DAYS = 7;

  final InstrumentId id;

  /** What the id was made from. */
  final String name;

  final Subscription subscription;
  final Layout.History layout = new Layout.History();
  final DayFigures figures;
  final RecentTrades trades = new RecentTrades();

  /** All that the snapshots have said of the instrument. */
  Identity identity;

  /** What the last snapshot said of the instrument. */
  Identity lastStated;

  RawFields head = new RawFields();
  @Nullable Instrument definition;
  @Nullable HeldBook book;

  /** When its book is known to be empty, if an answer that had no quotes brings none by then. */
  long emptyAtNs = Times.NEVER;

  Map<String, String> flags = Map.of();
  LocalDate heardOn = LocalDate.EPOCH;

  Security(InstrumentId id, String name, Identity identity, Subscription subscription) {
    this.id = id;
    this.name = name;
    this.identity = identity;
    lastStated = identity;
    this.subscription = subscription;
    figures = new DayFigures(id);
  }

  boolean hasWholeBook() {
    return book != null && book.isWhole;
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
}
