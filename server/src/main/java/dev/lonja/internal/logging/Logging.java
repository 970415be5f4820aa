package dev.lonja.internal.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.Context;
import ch.qos.logback.core.Layout;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.JdkLoggerFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.logging.LogManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Logs go to standard error, from a thread of their own, so that a stalled reader never stalls a
 * feed. Logback finds this class by itself when the first logger is made, which a command that only
 * asks a server never does. {@code -Dlogback.configurationFile} replaces it.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  private static final List<String> LIBRARIES = List.of("ch", "com", "io", "org");
  private static final int QUEUED_LINES = 4096;

  private static volatile boolean verbose;
  private static volatile Format format = Format.TEXT;
  private static volatile @Nullable LogQueue queue;
  private static volatile Consumer<ILoggingEvent> copy = event -> {};

  /** The forms of a line. */
  public enum Format {
    TEXT,
    JSON
  }

  /** Call it before anything logs. */
  public static void setFormat(Format chosen) {
    format = chosen;
  }

  /** Call it before anything logs. Libraries are never verbose: they would print passwords. */
  public static void setVerbose(boolean on) {
    verbose = on;
    InternalLoggerFactory.setDefaultFactory(JdkLoggerFactory.INSTANCE);
    if (!on) {
      LogManager.getLogManager().reset();
    }
  }

  /** Keeps a copy of the lines from now on under a server's folder. */
  public static void copyTo(Path dataDir) {
    if (LoggerFactory.getILoggerFactory() instanceof LoggerContext logs && queue != null) {
      copy = LogFile.open(logs, dataDir);
    }
  }

  static LayoutWrappingEncoder<ILoggingEvent> encoder(Context logs, Layout<ILoggingEvent> layout) {
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setContext(logs);
    encoder.setCharset(StandardCharsets.UTF_8);
    encoder.setLayout(layout);
    return encoder;
  }

  /** Leaves only errors, for a command whose own display says how things stand. */
  public static void quieten() {
    if (!verbose && LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME) instanceof Logger root) {
      root.setLevel(Level.ERROR);
    }
  }

  /** Writes what is queued, before the process ends. */
  public static void flush() {
    LogQueue started = queue;
    if (started != null) {
      started.stop();
    }
  }

  @Override
  public ExecutionStatus configure(LoggerContext logs) {
    if (System.getProperty("logback.configurationFile") != null) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    Logger root = logs.getLogger(Logger.ROOT_LOGGER_NAME);
    root.addAppender(queueFor(standardError(logs)));
    root.setLevel(verbose ? Level.DEBUG : Level.INFO);
    LIBRARIES.forEach(name -> logs.getLogger(name).setLevel(verbose ? Level.WARN : Level.ERROR));
    logs.getLogger("quickfix").setLevel(Level.OFF);
    logs.getLogger("quickfixj").setLevel(Level.OFF);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  private static ConsoleAppender<ILoggingEvent> standardError(LoggerContext logs) {

    ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
    console.setContext(logs);
    console.setTarget("System.err");
    console.setEncoder(
        encoder(logs, format == Format.JSON ? new JsonLogLine() : new LogLine(verbose)));
    console.start();
    return console;
  }

  private static LogQueue queueFor(ConsoleAppender<ILoggingEvent> console) {
    LogQueue appender =
        new LogQueue(
            QUEUED_LINES,
            event -> {
              copy.accept(event);
              console.doAppend(event);
            });
    appender.setContext(console.getContext());
    appender.start();
    queue = appender;
    return appender;
  }
}
