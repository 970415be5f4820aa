package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The running {@link Statistics} of one instrument and day. It may be kept, and built many times.
 */
@SuppressWarnings("EnumOrdinal") // The order of the array is never stored.
public final class StatisticsBuilder {
  private final InstrumentId instrument;
  private final LocalDate tradingDay;
  private final Map<String, String> details = new HashMap<>();
  private final long[] figures = Figures.unknown();
  private @Nullable Amount turnover;
  private long timeNs;

  StatisticsBuilder(InstrumentId instrument, LocalDate tradingDay) {
    this.instrument = instrument;
    this.tradingDay = tradingDay;
  }

  public StatisticsBuilder set(Figure figure, long value) {
    figures[figure.ordinal()] = value;
    return this;
  }

  public StatisticsBuilder last(long value) {
    return set(Figure.LAST, value);
  }

  public StatisticsBuilder volume(long value) {
    return set(Figure.VOLUME, value);
  }

  public StatisticsBuilder turnover(@Nullable Amount value) {
    turnover = value;
    return this;
  }

  public StatisticsBuilder timeNs(long value) {
    timeNs = value;
    return this;
  }

  /** Keeps something that the model has no place for. A null value removes it. */
  public StatisticsBuilder detail(String name, @Nullable String value) {
    Details.set(details, name, value);
    return this;
  }

  public Statistics build() {
    return new Statistics(
        instrument, tradingDay, new Figures(figures.clone()), turnover, timeNs, details);
  }
}
