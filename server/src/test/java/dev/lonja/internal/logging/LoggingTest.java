package dev.lonja.internal.logging;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LoggingTest {
  private static final Instant NOON = Instant.parse("2027-01-12T12:00:00Z");

  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final Repeats repeats = new Repeats(event -> lines.add(event.getFormattedMessage()));

  @Test
  void aRepeatedLineIsCountedEachMinuteAndForgottenOnceItStops() {
    for (int i = 0; i < 1000; i++) {
      repeats.accept(event("disk", "full"));
      repeats.accept(event("other", "busy"));
    }
    repeats.reportUntil(NOON.plusSeconds(59));
    assertThat(lines).containsExactly("full", "busy");
    repeats.reportUntil(NOON.plusSeconds(60));
    assertThat(lines).contains("full (repeated 999 times)").hasSize(4);

    lines.clear();
    repeats.reportUntil(NOON.plusSeconds(120));
    repeats.accept(event("disk", "full"));
    assertThat(lines).containsExactly("full");
  }

  @Test
  void aChangeOfStateIsNeverFoldedAway() {
    Stream.of("up", "down", "down", "up").forEach(text -> repeats.accept(event("feed", text)));
    assertThat(lines).containsExactly("up", "down", "down (repeated once)", "up");
  }

  @Test
  void aStalledReaderStallsNobodyAndTheLogSaysWhatItLost() {
    Semaphore reader = new Semaphore(0);
    LogQueue queue =
        new LogQueue(
            10,
            event -> {
              lines.add(event.getFormattedMessage());
              reader.acquireUninterruptibly();
            });
    queue.start();
    queue.doAppend(event("a", "first"));
    await().until(() -> !lines.isEmpty());
    for (int i = 0; i < 100; i++) {
      queue.doAppend(event("a", "line " + i));
    }
    reader.release(1000);
    await().untilAsserted(() -> assertThat(lines).hasSize(12).endsWith("line 9"));
    assertThat(lines.get(1)).startsWith("90 lines were dropped");
    queue.stop();
  }

  @Test
  void aJsonLineIsOneLineWhateverItsText() {
    LoggingEvent event = event("feed", "said \"no\"\n\u001b[2J");
    event.setThrowableProxy(new ThrowableProxy(new IOException("a\nb")));
    assertThat(new JsonLogLine().doLayout(event))
        .hasLineCount(1)
        .startsWith(
            "{\"time\":\"2027-01-12T12:00:00.000Z\",\"level\":\"WARN\",\"logger\":\"feed\","
                + "\"message\":\"said \\\"no\\\"\\n\\u001B[2J\",\"error\":\"java.io.IOException");
  }

  private static LoggingEvent event(String logger, String message) {
    LoggingEvent event = new LoggingEvent();
    event.setInstant(NOON);
    event.setLoggerName(logger);
    event.setLevel(Level.WARN);
    event.setMessage(message);
    return event;
  }
}
