package dev.lonja.internal.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.tools.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The package, unpacked outside the checkout. */
@EnabledOnOs(OS.LINUX)
class TarballTest {
  private static final String VERSION = System.getProperty("lonja.version");

  @TempDir static Path folder;
  private static Path home;
  private static Path link;

  @BeforeAll
  static void unpack() throws IOException {
    Path place = Files.createDirectory(folder.resolve("a place"));
    Program.run(
        "tar", "-xzf", "packaging/target/lonja-" + VERSION + ".tar.gz", "-C", place.toString());
    home = place.resolve("lonja-" + VERSION);
    link = Files.createSymbolicLink(folder.resolve("lonja"), home.resolve("bin/lonja"));
  }

  @Test
  void itKnowsItsVersionAndRunsTheDemoOncePrepared() throws IOException {
    assertThat(Program.run(lonja("--version"))).endsWith("lonja " + VERSION + "\n");
    Program.run(new ProcessBuilder(home.resolve("bin/prepare").toString()));
    assertThat(home.resolve("lonja.jsa")).isNotEmptyFile();
    assertThat(Program.run(lonja("demo", "--seconds", "1", "--port", "0")))
        .containsPattern("LIVE +mexder-intra")
        .containsPattern("LIVE +mexder-fix")
        .containsPattern("LIVE +meff");
  }

  @Test
  void itHoldsEveryJarThatTheServerNames() throws IOException {
    try (JarFile jar = new JarFile(home.resolve("lonja.jar").toFile())) {
      assertThat(jar.getManifest().getMainAttributes().getValue("Class-Path").split(" ", -1))
          .allSatisfy(name -> assertThat(home.resolve(name)).isRegularFile());
    }
  }

  @Test
  void everyExampleIsAValidConfiguration() throws IOException {
    try (Stream<Path> files = Files.list(home.resolve("examples"))) {
      List<Path> examples = files.toList();
      assertThat(examples).isNotEmpty();
      for (Path example : examples) {
        ProcessBuilder check = lonja("check", "--config", example.toString());
        List.of("INTRA", "MEXFIX", "MEFF")
            .forEach(venue -> check.environment().put(venue + "_PASSWORD", "example"));
        assertThat(Program.run(check)).contains("OK");
      }
    }
  }

  @Test
  void bashCompletesCommandsAndOptions() throws IOException {
    String script =
        """
        source "$0"
        compopt() { :; } # Bash offers it only while a user is completing.
        COMP_WORDS=(lonja "$@") COMP_CWORD=$# COMP_LINE="lonja $*"
        _complete_lonja
        echo "${COMPREPLY[@]}"
        """;
    String completion = home.resolve("completion/lonja").toString();
    assertThat(Program.run("bash", "-c", script, completion, "wat")).isEqualTo("watch\n");
    assertThat(Program.run("bash", "-c", script, completion, "book", "--dep"))
        .isEqualTo("--depth\n");
  }

  @Test
  void systemdFindsNoFaultInTheUnit() throws IOException {
    String unit = Files.readString(home.resolve("systemd/lonja.service"));
    Path moved =
        Files.writeString(
            folder.resolve("lonja.service"), unit.replace("/opt/lonja/bin/lonja", link.toString()));
    assertThat(Program.run("systemd-analyze", "verify", moved.toString()))
        .doesNotContain("lonja.service");
  }

  private static ProcessBuilder lonja(String... args) {
    ProcessBuilder command = new ProcessBuilder(link.toString()).directory(folder.toFile());
    command.command().addAll(List.of(args));
    return command;
  }
}
