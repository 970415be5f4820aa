package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.tools.MostlyWaits;
import java.io.BufferedReader;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only real processes show: signals, pipes, the locale and exit codes. */
@EnabledOnOs(OS.LINUX)
@MostlyWaits
class ProcessesTest {
  @TempDir Path folder;

  @Test
  void watchOutlivesAServerThatIsStoppedAndStarted() throws Exception {
    try (LonjaProcess sim = LonjaProcess.start(folder, "sim", "--port=0", "--venue=meffgate")) {
      sim.awaitErr("running");
      Path file = Files.writeString(folder.resolve("sim.conf"), sim.out() + ports("0"));
      try (LonjaProcess server = serve(file, "--log-format=text")) {
        String port = first("gRPC on 127.0.0.1:(\\d+)", server.err());
        Files.writeString(file, sim.out() + ports(port));
        String target = "--target=127.0.0.1:" + port;
        aClosedPipeEndsWatchQuietlyAndAFullDiskDoesNot(target);
        try (LonjaProcess watch =
            LonjaProcess.start(folder, "watch", "XMRV:FTEF*", "XMRV:NOSUCH", "--json", target)) {
          watch.awaitOut(out -> lastBook(out).contains("\"LIVE\""));

          assertThat(server.terminate()).isZero();
          watch.awaitErr("Lost the server");
          watch.awaitOut(out -> lastBook(out).contains("\"STALE\""));
          try (LonjaProcess again = serve(file, "--log-format=json")) {
            watch.awaitOut(out -> lastBook(out).contains("\"LIVE\""));
            assertThat(watch.terminate()).isZero();
            assertThat(again.terminate()).isZero();
            assertThat(again.err().lines()).allMatch(line -> line.matches("\\{\"time\":.*}"));
            assertThat(again.err())
                .containsSubsequence(
                    "\"feed\":\"meff\",\"state\":\"LIVE\"", "\"feed\":\"meff\",\"state\":\"DOWN\"");
          }

          List<Long> seqs =
              watch.out().lines().map(line -> Long.valueOf(first("\"seq\":(\\d+)", line))).toList();
          assertThat(seqs).isSorted().doesNotHaveDuplicates();
          assertThat(watch.out()).contains("Telefónica");
          assertThat(watch.err()).contains("No instrument matches 'XMRV:NOSUCH'");
        }
        assertThat(server.out()).isEmpty();
        assertThat(server.err().lines()).allMatch(line -> line.matches("\\S+Z (INFO|WARN) .*"));
      }
      assertThat(sim.terminate()).isZero();
    }
  }

  @Test
  void theDemoShowsMovingBooksFromThreeProtocolsLeavesNothingBehindAndLoadsNoCluster()
      throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    ProcessBuilder command = LonjaProcess.command("demo", "--seconds", "2");
    command.command().add(1, "-Djava.io.tmpdir=" + temporary);
    Path classes = folder.resolve("classes.txt");
    command.command().add(1, "-Xlog:class+load:file=" + classes);
    try (LonjaProcess demo = LonjaProcess.start(folder, command)) {
      assertThat(demo.exitCode()).as(demo.err()).isZero();
      for (String source : List.of("mexder-intra", "mexder-fix", "meff")) {
        assertThat(demo.out().lines().filter(l -> l.matches("X.* LIVE +" + source)).distinct())
            .hasSizeGreaterThan(4);
      }
      assertThat(demo.out()).doesNotContain("\u001b");
      assertThat(demo.err()).hasLineCount(1);
    }
    try (Stream<Path> left = Files.list(temporary)) {
      assertThat(left).isEmpty();
    }
    assertThat(Files.readString(classes))
        .contains("org.apache.pekko.actor.typed")
        .doesNotContain(" jdk.jfr.internal.MetadataRepository ")
        .doesNotContainPattern(
            " (org.apache.pekko.(cluster|remote)|dev.lonja.internal.cluster)\\.(?!ClusterConfig )");
  }

  private void aClosedPipeEndsWatchQuietlyAndAFullDiskDoesNot(String target) throws Exception {
    Path err = folder.resolve("watch.err");
    ProcessBuilder watch = LonjaProcess.command("watch", target).redirectError(err.toFile());
    try (LonjaProcess piped = new LonjaProcess(watch.start(), err, err)) {
      try (BufferedReader head = piped.process().inputReader(StandardCharsets.UTF_8)) {
        assertThat(head.readLine()).isNotEmpty();
      }
      assertThat(piped.exitCode()).isZero();
      assertThat(piped.err()).isEmpty();
    }
    watch.redirectOutput(new File("/dev/full"));
    try (LonjaProcess full = new LonjaProcess(watch.start(), err, err)) {
      assertThat(full.exitCode()).isEqualTo(1);
      assertThat(full.err()).contains("cannot write to standard output");
    }
  }

  private LonjaProcess serve(Path file, String option) throws Exception {
    LonjaProcess server = LonjaProcess.start(folder, "serve", "--config", file.toString(), option);
    try {
      server.awaitErr("meff is LIVE");
    } catch (RuntimeException e) {
      server.close();
      throw e;
    }
    return server;
  }

  private static String ports(String grpc) {
    return "lonja.grpc.port = " + grpc + "\nlonja.http.port = 0\n";
  }

  private static String lastBook(String out) {
    return out.lines().filter(line -> line.contains("\"type\":\"book\"")).reduce("", (a, b) -> b);
  }

  private static String first(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().findFirst().orElseThrow().group(1);
  }
}
