package dev.lonja.internal.export;

import dev.lonja.v1.Event;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** Which instruments a gap has touched since their last rows. */
final class Gaps {
  /** By instrument, market or the empty text for all: the number of the last gap there. */
  private final Map<String, Long> latest = new HashMap<>();

  private final Map<String, Long> told = new HashMap<>();
  private long count;

  void add(Event gap) {
    latest.put(
        gap.getInstrument().isEmpty() ? gap.getGap().getMarket() : gap.getInstrument(), ++count);
  }

  /** The last gap still lasts for this instrument. */
  void touch(String instrument) {
    told.remove(instrument);
  }

  long count() {
    return count;
  }

  /** Says whether there has been one, for the instrument's next row. */
  boolean take(String instrument) {
    if (count == 0) {
      return false;
    }
    String market = instrument.substring(0, Math.max(0, instrument.indexOf(':')));
    long last =
        Math.max(
            latest.getOrDefault(instrument, 0L),
            Math.max(latest.getOrDefault(market, 0L), latest.getOrDefault("", 0L)));
    return last > Objects.requireNonNullElse(told.put(instrument, last), 0L);
  }
}
