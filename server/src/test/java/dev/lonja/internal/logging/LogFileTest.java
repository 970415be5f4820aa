package dev.lonja.internal.logging;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import dev.lonja.internal.server.Trail;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogFileTest {
  private static final int LINES = 1_200;
  private static final String FILLER = "x".repeat(50_000);

  @Test
  void theCountOfARepeatedLineReachesTheFile(@TempDir Path dataDir) {
    Repeats repeats = new Repeats(LogFile.open(new LoggerContext(), dataDir));
    for (int i = 0; i < 3; i++) {
      repeats.accept(LogQueue.note("journal", Level.WARN, "the disk is full", "line", i));
    }
    repeats.reportUntil(Instant.MAX);

    assertThat(Trail.log(dataDir)).content().endsWith("the disk is full (repeated 2 times)\n");
  }

  @Test
  void aBurstRollsOverIntoFiveBoundedFilesThatHoldTheLatestLinesInOrder(@TempDir Path folder)
      throws IOException {
    Path dataDir = folder.resolve("100% (new) \\ data");
    Consumer<ILoggingEvent> log = LogFile.open(new LoggerContext(), dataDir);
    for (int i = 0; i < LINES; i++) {
      log.accept(LogQueue.note("feed", Level.INFO, i + " " + FILLER, "line", i));
    }

    assertThat(Trail.log(dataDir).getParent().toFile().listFiles())
        .hasSize(5)
        .allMatch(file -> file.length() < (10 << 20) + 2 * FILLER.length());
    List<Integer> kept = new ArrayList<>();
    for (Path file : Trail.logs(dataDir)) {
      try (Stream<String> lines = Files.lines(file)) {
        lines.forEach(line -> kept.add(Integer.valueOf(line.split(" +", 4)[2])));
      }
    }
    assertThat(kept).isEqualTo(IntStream.range(LINES - kept.size(), LINES).boxed().toList());
  }
}
