package dev.lonja.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.ingest.StateStore;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.SubstituteLogger;

class StateFilesTest {
  @Test
  void onlyAFeedsFirstFailureAndItsRecoveryAreLogged() {
    StateStore file =
        new StateStore() {
          @Override
          public Map<String, String> current() {
            return Map.of();
          }

          @Override
          public void save(Map<String, String> state) throws IOException {
            if (state.containsValue("full")) {
              throw new IOException("No space left on device");
            }
          }
        };
    Queue<SubstituteLoggingEvent> log = new ArrayDeque<>();
    StateFiles files =
        new StateFiles(Map.of("a", file, "b", file), new SubstituteLogger("cluster", log, false));
    for (String disk : List.of("fine", "full", "full", "fine", "fine", "full")) {
      for (String feed : List.of("a", "b")) {
        assertThat(files.save(feed, Map.of("disk", disk))).isEqualTo(disk.equals("fine"));
      }
    }
    assertThat(log)
        .map(line -> line.getLevel() + " " + line.getArgumentArray()[0])
        .containsExactly("WARN a", "WARN b", "INFO a", "INFO b", "WARN a", "WARN b");
  }
}
