package dev.lonja.internal.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.KeyValuePair;

/**
 * Hands log events to a thread of their own, which folds repeats. Whoever logs never waits: when
 * the queue is full the event is dropped, and the log says how many were.
 */
final class LogQueue extends UnsynchronizedAppenderBase<ILoggingEvent> {
  private static final long POLL_MS = 200;
  private static final long LAST_WORDS_MS = 1000;

  private final BlockingQueue<ILoggingEvent> queue;
  private final AtomicLong dropped = new AtomicLong();
  private final Consumer<ILoggingEvent> out;
  private final Thread writer = new Thread(this::write, "lonja-log");
  private volatile boolean stopping;

  LogQueue(int capacity, Consumer<ILoggingEvent> out) {
    queue = new ArrayBlockingQueue<>(capacity);
    this.out = out;
  }

  /** A line of the log's own. */
  static LoggingEvent note(String logger, Level level, String message, String key, long count) {
    LoggingEvent event = new LoggingEvent();
    event.setInstant(Instant.now());
    event.setLoggerName(logger);
    event.setLevel(level);
    event.setMessage(message);
    event.setMDCPropertyMap(Map.of()); // Without one, an appender drops the event in silence.
    event.addKeyValuePair(new KeyValuePair(key, count));
    return event;
  }

  @Override
  public void start() {
    writer.setDaemon(true);
    writer.start();
    super.start();
  }

  /** Writes what is queued, unless the reader has stalled. */
  @Override
  public void stop() {
    super.stop();
    stopping = true;
    writer.interrupt();
    try {
      writer.join(LAST_WORDS_MS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  protected void append(ILoggingEvent event) {
    event.getFormattedMessage();
    if (!queue.offer(event)) {
      dropped.incrementAndGet();
    }
  }

  private void write() {
    Repeats repeats = new Repeats(out);
    while (!stopping || !queue.isEmpty() || dropped.get() > 0) {
      ILoggingEvent event = next();
      if (event != null) {
        repeats.accept(event);
      }
      long lost = dropped.getAndSet(0);
      if (lost > 0) {
        String text = lost + " lines were dropped: they came faster than the log was read";
        out.accept(note("log", Level.WARN, text, "dropped", lost));
      }
      repeats.reportUntil(Instant.now());
    }
    repeats.reportUntil(Instant.MAX);
  }

  private @Nullable ILoggingEvent next() {
    try {
      return queue.poll(stopping ? 0 : POLL_MS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException askedToStop) {
      return null;
    }
  }
}
