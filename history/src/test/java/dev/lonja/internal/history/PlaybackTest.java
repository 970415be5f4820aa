package dev.lonja.internal.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.journal.Disk;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.JournalConfig;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.journal.Run;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlaybackTest {
  @TempDir Path folder;

  /** Trades 2 and 3 are not recorded. */
  @ParameterizedTest
  @CsvSource({"2, 1 2 gap 4 5", "3, 1 2 3 4 5", "4, 1 2 3 4 5"})
  void aReaderWhoFallsBackFromTheLiveLogAcrossAHoleGetsNothingTwice(int followed, String expected) {
    AtomicBoolean full = new AtomicBoolean();
    Disk disk =
        (file, bytes) -> {
          if (full.get()) {
            throw new IOException("No space left on device");
          }
          return file.write(bytes);
        };
    List<String> facts = new ArrayList<>();
    try (Run run = new Run(folder, Run.START_NS, JournalConfig.DEFAULT, disk)) {
      run.trade("1");
      run.sync();
      Reading reading = new Journal(List.of(folder)).read(Run.START_NS, Reading.Filter.ALL);
      try (Playback playback = new Playback(reading, Playback.Use.STREAM)) {
        playback
            .hub()
            .addListener(
                entry -> {
                  if (entry.event() instanceof Trade trade) {
                    facts.add(trade.id().replaceFirst(".*/", ""));
                  } else if (entry.event() instanceof Gap) {
                    facts.add("gap");
                  }
                });
        playback.advanceTo(Times.NEVER);
        LiveLog live = new LiveLog(run.hub.log(), Reading.Filter.ALL);
        for (int trade = 2; trade <= 5; trade++) {
          full.set(trade <= 3);
          run.nowNs += 2 * Times.SECOND;
          run.sync();
          run.trade("" + trade);
          run.sync();
          if (trade == followed) {
            playback.follow(live);
            playback.advanceTo(Times.NEVER);
          }
        }
        playback.follow(null);
        playback.advanceTo(Times.NEVER);
      }
    }
    assertThat(String.join(" ", facts)).isEqualTo(expected);
  }
}
