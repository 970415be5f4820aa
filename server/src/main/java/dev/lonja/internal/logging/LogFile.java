package dev.lonja.internal.logging;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Context;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.RollingPolicyBase;
import ch.qos.logback.core.rolling.RolloverFailure;
import ch.qos.logback.core.rolling.SizeBasedTriggeringPolicy;
import ch.qos.logback.core.util.Duration;
import ch.qos.logback.core.util.FileSize;
import dev.lonja.internal.server.Trail;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** A bounded copy of the log under {@code data-dir}, for support bundles. */
final class LogFile {
  private static final FileSize LARGEST = new FileSize(10 * FileSize.MB_COEFFICIENT);

  private LogFile() {}

  /** One that cannot be written stays silent, as standard error has every line too. */
  static Consumer<ILoggingEvent> open(Context logs, Path dataDir) {
    RollingFileAppender<ILoggingEvent> appender = new RollingFileAppender<>();
    appender.setContext(logs);
    appender.setName("file");
    appender.setFile(Trail.log(dataDir).toString());
    appender.setEncoder(Logging.encoder(logs, new LogLine(false)));
    RollingPolicyBase older = new Shift(dataDir);
    older.setContext(logs);
    older.setParent(appender);
    older.start();
    SizeBasedTriggeringPolicy<ILoggingEvent> full = new SizeBasedTriggeringPolicy<>();
    full.setContext(logs);
    full.setMaxFileSize(LARGEST);
    full.setCheckIncrement(Duration.buildByMilliseconds(0)); // Else it looks once a minute.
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

  /** Moves each log one place back. Logback's own policy fails on a path with % or brackets. */
  private static final class Shift extends RollingPolicyBase {
    private final List<Path> oldestFirst;

    Shift(Path dataDir) {
      oldestFirst = Trail.logs(dataDir);
    }

    @Override
    public void rollover() {
      try {
        for (int i = 1; i < oldestFirst.size(); i++) {
          if (Files.exists(oldestFirst.get(i))) {
            Files.move(oldestFirst.get(i), oldestFirst.get(i - 1), REPLACE_EXISTING);
          }
        }
      } catch (IOException e) {
        throw new RolloverFailure("the log cannot be moved aside", e);
      }
    }

    @Override
    public String getActiveFileName() {
      return getParentsRawFileProperty();
    }
  }
}
