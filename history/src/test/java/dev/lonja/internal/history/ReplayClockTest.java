package dev.lonja.internal.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Run;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.testkit.Events;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How far ahead of a replay's beginning its first snapshot may see. */
class ReplayClockTest {
  private static final long HOUR_NS = 3600 * Times.SECOND;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"LIVE, 1", "CLOSED, 1", "DOWN, 30"})
  void aServerStartedAtNightDoesNotShowTheMorning(FeedStatus.State state, long seconds) {
    long startNs = Run.START_NS;
    Hub hub = new Hub(startNs, HubLimits.DEFAULT);
    try (Transcript transcript = new Transcript(folder, hub, startNs)) {
      hub.publish(
          new FeedStatus("f", "t", "X", state, null, null, startNs, List.of()), "f", startNs);
      hub.publish(Events.trade("X:A", "1", "1@1").build(), "f", startNs + 6 * HOUR_NS);
      transcript.reach(startNs + 7 * HOUR_NS);
    }
    assertThat(ReplayClock.readyNs(new Journal(List.of(folder))))
        .isEqualTo(startNs + seconds * Times.SECOND);
  }

  @Test
  void aRecordingThatBeginsWithinARunSeesNothingAhead() throws IOException {
    try (Run run = new Run(folder, Run.START_NS)) {
      for (int hour = 0; hour < 2; hour++) {
        run.nowNs += HOUR_NS;
        run.trade("" + hour);
        run.sync();
      }
    }
    try (Stream<Path> files = Files.list(folder)) {
      Files.delete(
          files
              .filter(file -> file.toString().endsWith(".journal"))
              .sorted()
              .findFirst()
              .orElseThrow());
    }
    Journal journal = new Journal(List.of(folder));
    assertThat(ReplayClock.readyNs(journal)).isEqualTo(journal.firstNs());
  }
}
