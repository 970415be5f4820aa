package dev.lonja.internal.logging;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.LayoutBase;
import dev.lonja.internal.model.Text;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Locale;

/** One line for each log event, whatever its text holds, with a fault's causes and its place. */
final class LogLine extends LayoutBase<ILoggingEvent> {
  static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final int VERBOSE_FRAMES = 12;

  private final int frames;

  LogLine(boolean verbose) {
    this.frames = verbose ? VERBOSE_FRAMES : 1;
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    StringBuilder line = new StringBuilder(TIME.format(event.getInstant()));
    line.append(String.format(" %-5s ", event.getLevel())).append(event.getFormattedMessage());
    for (IThrowableProxy fault = event.getThrowableProxy();
        fault != null;
        fault = fault.getCause()) {
      line.append(": ").append(fault.getClassName()).append(": ").append(fault.getMessage());
      Arrays.stream(fault.getStackTraceElementProxyArray())
          .limit(frames)
          .forEach(frame -> line.append(' ').append(frame.getSTEAsString()));
    }
    return Text.printable(line.toString()) + '\n';
  }
}
