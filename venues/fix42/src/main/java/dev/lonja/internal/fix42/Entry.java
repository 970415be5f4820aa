package dev.lonja.internal.fix42;

import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An entry of a snapshot that is neither a bid nor an offer.
 *
 * @param date MDEntryDate (272). Without a date, the day of {@code timeNs} is a guess.
 */
record Entry(
    EntryType type,
    long price,
    long size,
    long timeNs,
    @Nullable LocalDate date,
    boolean setsLast,
    @Nullable Side aggressor,
    Map<String, String> details) {

  /** Whether both entries say the same. A guessed day is left out, as it moves with the clock. */
  boolean isLike(Entry other) {
    return price == other.price
        && size == other.size
        && type == other.type
        && timeNs % Times.DAY == other.timeNs % Times.DAY
        && (date == null || other.date == null || date.equals(other.date))
        && details.equals(other.details);
  }
}
