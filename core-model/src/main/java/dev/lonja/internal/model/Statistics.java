package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All the figures of an instrument's trading day, not only those that changed. What is not known is
 * {@link Prices#NONE}, {@link Sizes#NONE} or null.
 *
 * @param details what else the venue says, under the venue's names
 */
public record Statistics(
    InstrumentId instrument,
    LocalDate tradingDay,
    Figures figures,
    @Nullable Amount turnover,
    long timeNs,
    Map<String, String> details)
    implements Event {

  public Statistics {
    details = Details.copyOf(details);
  }

  public long get(Figure figure) {
    return figures.get(figure);
  }

  public long last() {
    return get(Figure.LAST);
  }

  public long volume() {
    return get(Figure.VOLUME);
  }

  public static StatisticsBuilder builder(InstrumentId instrument, LocalDate tradingDay) {
    return new StatisticsBuilder(instrument, tradingDay);
  }

  public Statistics withVolume(long volume) {
    return volume == volume()
        ? this
        : new Statistics(
            instrument, tradingDay, figures.with(Figure.VOLUME, volume), turnover, timeNs, details);
  }

  public StatisticsBuilder toBuilder() {
    StatisticsBuilder copy = builder(instrument, tradingDay).turnover(turnover).timeNs(timeNs);
    for (Figure figure : Figure.ALL) {
      copy.set(figure, get(figure));
    }
    details.forEach(copy::detail);
    return copy;
  }

  @Override
  public EventType type() {
    return EventType.STATISTICS;
  }
}
