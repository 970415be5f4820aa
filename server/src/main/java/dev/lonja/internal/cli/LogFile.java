package dev.lonja.internal.cli;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Context;
import ch.qos.logback.core.rolling.FixedWindowRollingPolicy;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy;
import ch.qos.logback.core.util.FileSize;
import dev.lonja.internal.server.Trail;
import java.nio.file.Path;
import java.util.function.Consumer;

/** A bounded copy of the log under {@code data-dir}, for support bundles. */
final class LogFile {
  private static final FileSize LARGEST = new FileSize(10 * FileSize.MB_COEFFICIENT);

  private LogFile() {}

  /** One that cannot be written stays silent, as standard error has every line too. */
  static Consumer<ILoggingEvent> open(Context logs, Path dataDir) {
    String file = Trail.log(dataDir).toString();
    RollingFileAppender<ILoggingEvent> appender = new RollingFileAppender<>();
    appender.setContext(logs);
    appender.setName("file");
    appender.setFile(file);
    appender.setEncoder(Logging.encoder(logs, new LogLine(false)));
    FixedWindowRollingPolicy older = new FixedWindowRollingPolicy();
    older.setContext(logs);
    older.setParent(appender);
    older.setFileNamePattern(file.replaceAll("[%()]", "\\\\$0") + ".%i");
    older.setMaxIndex(Trail.OLDER_LOGS);
    older.start();
    SizeBasedTriggeringPolicy<ILoggingEvent> full = new SizeBasedTriggeringPolicy<>();
    full.setContext(logs);
    full.setMaxFileSize(LARGEST);
    full.start();
    appender.setRollingPolicy(older);
    appender.setTriggeringPolicy(full);
    appender.start();
    return event -> {
      // Who subscribes to what is not for an exchange's eyes.
      if (!event.getLoggerName().equals("access")) {
        appender.doAppend(event);
      }
    };
  }
}
