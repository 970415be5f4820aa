package dev.lonja.internal.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateFileTest {
  @TempDir Path folder;

  @Test
  void whatIsSavedIsReadBack() throws IOException {
    Path path = folder.resolve("feeds/a.state");
    Map<String, String> state = Map.of("next", "17", "odd key", "a=b\nñ");
    StateFile.open(path).save(state);
    assertThat(StateFile.open(path).current()).isEqualTo(state);
  }

  @Test
  void formatOneOpens() throws IOException {
    Path path = Files.writeString(folder.resolve("a.state"), "format=1\nfeed.stopped=true\n");
    assertThat(StateFile.open(path).current()).isEqualTo(Map.of("feed.stopped", "true"));
  }

  @Test
  void aNewerOrDamagedFileIsRefusedByName() throws IOException {
    Path newer = Files.writeString(folder.resolve("newer.state"), "format=2\n");
    Path damaged = Files.write(folder.resolve("damaged.state"), new byte[] {-1, -2, 0});
    assertThatThrownBy(() -> StateFile.open(newer))
        .hasMessage(newer + " has format 2: it needs a newer Lonja");
    assertThatThrownBy(() -> StateFile.open(damaged))
        .hasMessageStartingWith(damaged + " is damaged");
  }
}
