package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitTest {
  @TempDir Path folder;

  @Test
  void whatItWritesPassesTheCheckOnceThePasswordsAreThere() throws IOException {
    Path file = folder.resolve("lonja.conf");
    assertThat(Run.of("init", file + "", "--venue", "INTRA,mexfix,meffgate,fix42").exitCode())
        .isZero();
    assertThat(check(file).err()).contains("mexder-intra", "password is missing");

    String text = Files.readString(file).replaceAll("(?m)^  password = .*", "");
    Files.writeString(file, text.replaceAll("# (password-file|calendar|username)", "$1"));
    for (String name : List.of("intra", "mexfix", "meff", "broker")) {
      Files.writeString(folder.resolve(name + ".password"), "\ufeffsecret\r\n");
    }

    Run checked = check(file);
    assertThat(checked.err()).isEmpty();
    assertThat(checked.out()).contains("OK", "mexder-intra", "mexder-fix", "meff", "broker");
  }

  @Test
  void itNeverOverwrites() throws IOException {
    Path file = Files.writeString(folder.resolve("lonja.conf"), "mine");
    Path link = Files.createSymbolicLink(folder.resolve("link"), folder.resolve("absent"));

    assertThat(Run.of("init", file + "").err()).contains("exists");
    assertThat(Run.of("init", link + "").exitCode()).isEqualTo(2);
    assertThat(Run.of("init", folder + "/new", "--venue", "mefgate").err()).contains("meffgate?");
    assertThat(file).hasContent("mine");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("lonja.conf", "link");
  }

  @ParameterizedTest
  @CsvSource({"meff, meffgate", "mexder, 'intra,mexfix'"})
  void thePackagesExamplesAreWhatItWrites(String name, String feeds) {
    Run run = Run.of("init", "-", "--venue", feeds, "--data-dir", "/var/lib/lonja");

    assertThat(Path.of("../../packaging/examples", name + ".conf")).hasContent(run.out());
  }

  private static Run check(Path file) {
    return Run.of("check", "--config", file.toString());
  }
}
