package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.simulator.SimulationOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands that ask a server, against a real one whose markets stand still. */
class CommandsTest {
  private static Demo demo;

  @BeforeAll
  static void start() throws IOException {
    demo = Demo.start(new SimulationOptions(), 0, 0);
    await()
        .atMost(LonjaProcess.PATIENCE)
        .until(
            () -> ask("book", "X???:*", "--json").lines(),
            books -> books.size() >= 26 && books.stream().allMatch(b -> b.contains("\"LIVE\"")));
  }

  @AfterAll
  static void stop() throws IOException {
    demo.close();
  }

  @Test
  void instrumentsAreChosenByGlobMarketKindAndWords() {
    assertThat(ask("instruments", "XEMD:IPC *", "--json").lines())
        .hasSize(2)
        .allMatch(line -> line.startsWith("{\"type\":\"instrument\",\"instrument\":\"XEMD:IPC "));
    assertThat(ask("instruments", "--market", "xmrv", "--kind", "strategy").lines())
        .hasSize(2)
        .last()
        .asString()
        .contains("XMRV:SIBX", "STRATEGY");
    assertThat(ask("instruments", "--search", "FTEF").lines()).hasSize(2);
    Run none = ask("instruments", "--search", "no such thing");
    assertThat(none).extracting(Run::exitCode, Run::out).containsExactly(0, "");
    assertThat(none.err()).contains("No instrument matches");
  }

  @Test
  void aBookIsALadderOfTheDepthAskedFor() {
    List<String> ladder = ask("book", "XMRV:FTEF*", "--depth", "2").lines();
    assertThat(ladder).hasSize(4);
    assertThat(ladder.get(0)).contains("XMRV:FTEF", "LIVE", "from meff");
  }

  @Test
  void anUnknownIdIsExitCodeOneWithASuggestion() {
    String id = ask("book", "XMRV:FTEF*").out().split(" ", -1)[0];
    Run run = ask("book", id.replace("FTEF", "FTFE"));
    assertThat(run).extracting(Run::exitCode, Run::out).containsExactly(1, "");
    assertThat(run.err()).contains("did you mean " + id);
  }

  @Test
  void statusPrintsOneObjectForEachFeed() {
    assertThat(ask("status", "--json").lines())
        .hasSize(3)
        .allMatch(line -> line.matches("\\{\"type\":\"feed\".*\"feed\":\"me.*\"endpoint\".*"));
    assertThat(ask("status").out()).containsPattern("meff +meffgate +XMRV +LIVE");
  }

  @Test
  void aPinMovesBooksToItsFeedUntilItIsReleased() {
    assertThat(ask("feed", "pin", "mexder-fix").exitCode()).isZero();
    assertThat(ask("status").out()).containsPattern("mexder-fix .* LIVE \\(pinned\\)");
    awaitSource("mexder-fix");
    assertThat(ask("feed", "release", "mexder-fix", "--json").out()).contains("\"type\":\"feed\"");
    awaitSource("mexder-intra");
    assertThat(ask("feed", "stop", "mefff"))
        .satisfies(run -> assertThat(run.err()).contains("meff"))
        .extracting(Run::exitCode)
        .isEqualTo(1);
  }

  @Test
  void checkCreatesNothingAndNamesTheLineAtFault(@TempDir Path folder) throws IOException {
    String text = demo.simulation().configuration();
    Path file = Files.writeString(folder.resolve("lonja.conf"), text);
    assertThat(Run.of("check", "--config", file.toString()).out()).contains("OK", "mexder-intra");
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files).containsExactly(file);
    }

    Files.writeString(file, "lonja.grpc.prot = 1\n" + text);
    Run run = Run.of("check", "--config", file.toString());
    assertThat(run.err()).contains(file + ":1: lonja.grpc.prot", "did you mean port?");
    assertThat(run.exitCode()).isEqualTo(2);
  }

  private static void awaitSource(String feed) {
    await()
        .atMost(LonjaProcess.PATIENCE)
        .until(() -> ask("book", "XEMD:IPCR *").out(), ladder -> ladder.contains("from " + feed));
  }

  private static Run ask(String... args) {
    return Run.of(
        Stream.concat(Stream.of(args), Stream.of("--target", demo.target()))
            .toArray(String[]::new));
  }
}
