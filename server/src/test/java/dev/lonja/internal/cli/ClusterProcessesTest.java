package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Real processes. The other faults run with {@code lonja drill --cluster}. */
class ClusterProcessesTest {
  @TempDir Path folder;

  @Test
  @Timeout(300)
  void aFrozenHolderIsReplacedAndComesBackWithoutAWrongBookOrALostTrade() {
    Run run = Run.of("drill", "--cluster", "holder-frozen", "--json");
    assertThat(run.out())
        .as(run.err())
        .contains(
            "\"recovered\":true",
            "\"wrong_books\":0,\"lost_trades\":0,\"repeated_trades\":0",
            "\"second_logons\":0");
    assertThat(run.exitCode()).as(run.err()).isZero();
  }

  @Test
  void aSingleNodeLoadsNothingOfTheCluster() throws Exception {
    Path classes = folder.resolve("classes.txt");
    ProcessBuilder command = LonjaProcess.command("demo", "--seconds", "1", "--port", "0");
    command.command().add(1, "-Xlog:class+load:file=" + classes);
    try (LonjaProcess demo = LonjaProcess.start(folder, command)) {
      assertThat(demo.exitCode()).as(demo.err()).isZero();
    }
    List<String> loaded = Files.readAllLines(classes);
    assertThat(loaded).anyMatch(line -> line.contains("org.apache.pekko.actor.typed"));
    assertThat(
            loaded.stream()
                .filter(
                    line ->
                        line.matches(
                            ".* (org.apache.pekko.(cluster|remote)|dev.lonja.internal.cluster)\\.(?!ClusterConfig ).*")))
        .isEmpty();
  }
}
