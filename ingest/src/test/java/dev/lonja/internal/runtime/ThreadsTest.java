package dev.lonja.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.settings.Settings;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThreadsTest {
  @ParameterizedTest
  @CsvSource({
    "'', 2, 0",
    "'', 3, 0",
    "'', 4, 2",
    "'', 64, 8",
    "mode = shared, 64, 0",
    "mode = Dedicated, 1, 1",
    "subscriber-loops = 3, 2, 3"
  })
  void theCoresChooseTheModeUnlessItIsSet(String text, int cores, int loops) {
    assertThat(read(text, cores).subscriberLoops()).isEqualTo(loops);
  }

  @Test
  void loopsAreRefusedInSharedMode() {
    assertThatThrownBy(() -> read("mode = shared, subscriber-loops = 2", 8))
        .hasMessageContaining("no meaning with mode = shared");
  }

  private static Threads read(String text, int cores) {
    return Threads.read(Settings.of(ConfigFactory.parseString(text).root(), Path.of(".")), cores);
  }
}
