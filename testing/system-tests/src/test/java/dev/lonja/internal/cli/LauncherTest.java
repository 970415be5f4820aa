package dev.lonja.internal.cli;

import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The {@code ./lonja} script, in a checkout whose Maven and Java only note what they are asked. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  @TempDir Path folder;
  private Path root;

  @BeforeEach
  void makeACheckout() throws IOException {
    root = Files.createDirectory(folder.toRealPath().resolve("a checkout"));
    Files.createDirectories(root.resolve("packaging/bin"));
    for (String script : List.of("lonja", "packaging/bin/java.sh")) {
      Path original = Path.of(System.getProperty("lonja.root"), script);
      Files.copy(original, root.resolve(script), COPY_ATTRIBUTES);
    }
    Files.createSymbolicLink(folder.resolve("link"), Path.of("a checkout/lonja"));
    write(root.resolve("venues/x/src/main/A.java"), "");
    write(
        root.resolve("mvnw"),
        """
        echo '[INFO] Building lonja-server 1 [1/1]'
        echo build >>builds
        if [ -e broken ]; then echo '[ERROR] A.java is broken'; exit 1; fi
        mkdir -p cli/target/lib
        touch cli/target/lonja.jar cli/target/classpath.txt
        """);
    write(folder.resolve("jdk/release"), "JAVA_VERSION=\"17.0.1\"");
    write(
        folder.resolve("jdk/bin/java"),
        """
        case "$*" in
          --list-modules) echo jdk.compiler ;;
          *' serve') echo $$; exec sleep 100 ;;
          *-jar*) pwd -P; printf '%s\\n' "$@"; exit 3 ;;
        esac
        """);
  }

  @Test
  void buildsOnceAndPassesEverythingThroughFromAnywhere() throws Exception {
    List<LonjaProcess> together = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      together.add(launch("book", "XEMD:IPC *"));
    }
    for (LonjaProcess run : together) {
      assertThat(run.exitCode()).as(run.err()).isEqualTo(3);
      assertThat(run.out().lines())
          .startsWith(folder.toRealPath().toString())
          .containsSequence("-Xmx1g", "-Dx=*", "-jar")
          .endsWith("book", "XEMD:IPC *");
    }
    assertThat(root.resolve("builds")).hasContent("build");
  }

  @Test
  void aChangedSourceIsBuiltButARunningServerKeepsItsJars() throws Exception {
    try (LonjaProcess server = launch("serve")) {
      server.awaitOut(out -> out.equals(server.process().pid() + "\n"));
      Path inUse = root.resolve("target/run/current").toRealPath();
      changeASource();
      launch("status").exitCode();
      changeASource();
      launch("status").exitCode();

      assertThat(Files.readAllLines(root.resolve("builds"))).hasSize(3);
      try (Stream<Path> copies = Files.list(inUse.getParent())) {
        assertThat(copies.filter(copy -> copy.toString().contains("jars.")))
            .contains(inUse)
            .hasSize(2);
      }
    }
  }

  @Test
  void aFailedBuildShowsItsErrorAndRunsNothing() throws Exception {
    launch("status").exitCode();
    changeASource();
    write(root.resolve("broken"), "");
    LonjaProcess run = launch("status");
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.err()).contains("A.java is broken", "the build failed");
    assertThat(run.out()).isEmpty();
  }

  @Test
  void anOldOrMissingJavaIsNamed() throws Exception {
    write(folder.resolve("jdk/release"), "JAVA_VERSION=\"11.0.2\"");
    LonjaProcess old = launch("status");
    assertThat(old.exitCode()).isEqualTo(1);
    assertThat(old.err()).contains("older than Java 17");
    Files.delete(folder.resolve("jdk/bin/java"));
    LonjaProcess missing = launch("status");
    assertThat(missing.exitCode()).isEqualTo(1);
    assertThat(missing.err()).contains("there is no java in " + folder.resolve("jdk"));
  }

  /** File times are coarse, so what was built is made older instead. */
  private void changeASource() throws IOException {
    for (String made : List.of("cli/target/classpath.txt", "target/run/current/ready")) {
      Files.setLastModifiedTime(root.resolve(made), FileTime.from(Instant.now().minusSeconds(60)));
    }
  }

  private LonjaProcess launch(String... args) throws IOException {
    ProcessBuilder command = new ProcessBuilder("./link").directory(folder.toFile());
    command.command().addAll(List.of(args));
    command.environment().put("JAVA_HOME", folder.resolve("jdk").toString());
    command.environment().put("LONJA_JAVA_OPTS", "-Xmx1g -Dx=*");
    return LonjaProcess.start(folder, command);
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, "#!/bin/sh\n" + text);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }
}
