package dev.lonja.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunCounterTest {
  @TempDir Path folder;

  @Test
  void theNumberRisesWithoutTheJournalAndWithoutItsOwnFile() throws IOException {
    assertThat(RunCounter.next(folder, 0)).isEqualTo(1);
    assertThat(RunCounter.next(folder, 0)).isEqualTo(2);
    Files.delete(folder.resolve("run"));
    assertThat(RunCounter.next(folder, 2)).isEqualTo(3);
    Files.writeString(folder.resolve("run"), "damaged");
    assertThat(RunCounter.next(folder, 3)).isEqualTo(4);
    assertThat(RunCounter.next(folder, 1)).isEqualTo(5);
  }
}
