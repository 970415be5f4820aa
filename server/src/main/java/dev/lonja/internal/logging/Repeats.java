package dev.lonja.internal.logging;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Folds a line that a logger says again and again into a count, once a minute. Only a line that
 * follows itself is folded, so a logger's last line is always its latest.
 */
final class Repeats implements Consumer<ILoggingEvent> {
  private static final Duration FOLD = Duration.ofMinutes(1);

  private static final class Series {
    final ILoggingEvent first;
    Instant reportAt;
    long count;

    Series(ILoggingEvent first) {
      this.first = first;
      reportAt = first.getInstant().plus(FOLD);
    }
  }

  private final Consumer<ILoggingEvent> out;
  private final Map<String, Series> byLogger = new HashMap<>();

  Repeats(Consumer<ILoggingEvent> out) {
    this.out = out;
  }

  @Override
  public void accept(ILoggingEvent event) {
    Series series = byLogger.get(event.getLoggerName());
    if (series != null && gistOf(series.first).equals(gistOf(event))) {
      series.count++;
      return;
    }
    if (series != null) {
      report(series);
    }
    byLogger.put(event.getLoggerName(), new Series(event));
    out.accept(event);
  }

  /** Gives the counts that are due, and forgets the lines that have not come again. */
  void reportUntil(Instant now) {
    byLogger.values().removeIf(series -> !now.isBefore(series.reportAt) && !report(series));
  }

  private boolean report(Series series) {
    if (series.count == 0) {
      return false;
    }
    ILoggingEvent first = series.first;
    String times = series.count == 1 ? "once" : series.count + " times";
    String text = first.getFormattedMessage() + " (repeated " + times + ")";
    out.accept(
        LogQueue.note(first.getLoggerName(), first.getLevel(), text, "repeats", series.count));
    series.count = 0;
    series.reportAt = series.reportAt.plus(FOLD);
    return true;
  }

  private static String gistOf(ILoggingEvent event) {
    IThrowableProxy fault = event.getThrowableProxy();
    return event.getLevel()
        + event.getFormattedMessage()
        + (fault == null ? "" : fault.getClassName() + fault.getMessage());
  }
}
