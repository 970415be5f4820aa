package dev.lonja.internal.format1;

import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.InstrumentId;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** What the reader remembers of one instrument, or of all that has none. */
final class Track {
  private static final long[] NO_FIGURES = Layout.noFigures();

  final @Nullable InstrumentId id;

  /** Whether its events are to be read or passed over. */
  boolean wanted = true;

  String source = "";
  int sizeScale;
  long venueNs;
  long tradePrice;
  @Nullable Book book;
  long[] figures = NO_FIGURES;

  private LocalDate day = LocalDate.EPOCH;
  private @Nullable String idPrefix;

  Track(@Nullable InstrumentId id) {
    this.id = id;
  }

  InstrumentId instrument() {
    if (id == null) {
      throw new MalformedException("an instrument's event names no instrument");
    }
    return id;
  }

  LocalDate day() {
    return day;
  }

  void setDay(LocalDate next) {
    if (!next.equals(day)) {
      day = next;
      idPrefix = null;
    }
  }

  /** What the ids of the day's trades begin with. */
  String idPrefix() {
    if (idPrefix == null) {
      idPrefix = id + "/" + day + "/";
    }
    return idPrefix;
  }
}
