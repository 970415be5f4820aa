package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.tools.Program;
import dev.lonja.internal.tools.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands, and the examples of the cross-market page, against the simulated venues. */
class CrossCommandsTest {
  private static final String MERGED =
      "lonja.cross.BOTH.merged = [\"XOFF:ABC\", \"XOFF:XYZ\", \"XMRV:ABC\"]\n";

  private static Simulation simulation;
  private static Server server;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    simulation = Simulation.start(new SimulationOptions());
    String hocon =
        simulation.configuration()
            + DemoInstruments.configuration(EnumSet.allOf(Venue.class))
            + examples("```hocon\n(.*?)```").get(0).group(1)
            + MERGED
            + "lonja { grpc.port = 0, http.port = 0 }";
    Path file = Files.writeString(folder.resolve("lonja.conf"), hocon);
    server = Server.start(ServerConfig.read(ConfigFile.load(file)));
    simulation.rate(200);
    book("CROSS:IBEX-IPC", out -> out.contains("LIVE  TRADING  from cross"));
  }

  @AfterAll
  static void stop() {
    server.close();
    simulation.close();
  }

  @Test
  void aSpreadIsALadderAboveItsParts() {
    assertThat(book("CROSS:IBEX-IPC", out -> out.contains("BID")))
        .containsPattern("PART +STATE +PHASE +REASON\nCROSS:IBEX +LIVE +TRADING\nCROSS:IPC +LIVE");
  }

  @Test
  void aMergedBookShowsWhereItsSizeIsAndWhoIsMissing() {
    assertThat(book("CROSS:BOTH", out -> out.contains("LIVE CROSSED")))
        .containsPattern("XOFF:ABC=(\\d+) +\\1 ")
        .containsPattern("XMRV:ABC +STALE +UNKNOWN +no such instrument is known");
    String line = ".*bids (\\d+)@[\\d.]+\\(XOFF:ABC=\\1\\).*  without XMRV:ABC \\(no such .*";
    assertThat(watch(line, "CROSS:BOTH")).contains(" book ");
    assertThat(watch(".*\"crossed\":true.*", "CROSS:BOTH", "--json"))
        .contains(
            "\"shares\":[{\"instrument\":\"XOFF:ABC\",\"size\":", "\"parts\":[{\"instrument\"");
  }

  @Test
  void barsAreWatchedAsLinesOrAsJson() {
    assertThat(watch(".*open=.*", "--bars", "1S"))
        .containsPattern("bar +X.* [\\d:]{8} to [\\d:]{8}  open=.* volume=\\d+ vwap=.* trades=\\d");
    assertThat(watch(".*\"vwap\":\"[-\\d.]+\".*", "--bars", "1s", "--json"))
        .startsWith("{\"type\":\"bar\"")
        .containsPattern("\"start\":\"[^\"]+Z\",\"end\":\"[^\"]+Z\"");
    for (String length : List.of("7s", "0s", "60", "2d", "99999d")) {
      Run run = Run.of("watch", "--bars", length, "--target", target());
      assertThat(run.exitCode()).isEqualTo(2);
      assertThat(run.err()).contains("not a length that divides a day");
    }
  }

  @Test
  void thePagesRequestsGiveLiveBooks() throws IOException {
    List<MatchResult> requests = examples("grpcurl -plaintext -d '(.*?)'.*?(lonja\\.v1\\.\\S+)");
    assertThat(requests).hasSize(3);
    Tools.program("grpcurl");
    for (MatchResult request : requests) {
      await()
          .atMost(LonjaProcess.PATIENCE)
          .until(
              () ->
                  Program.run(
                      "grpcurl", "-plaintext", "-d", request.group(1), target(), request.group(2)),
              out -> out.contains("BOOK_STATE_LIVE") && !out.contains("BOOK_STATE_STALE"));
    }
  }

  private static List<MatchResult> examples(String pattern) throws IOException {
    String page = Files.readString(Tools.ROOT.resolve("docs/cross-market.md"));
    return Pattern.compile(pattern, Pattern.DOTALL).matcher(page).results().toList();
  }

  private static String target() {
    return server.grpcEndpoint().toString();
  }

  private static String book(String id, Predicate<String> ready) {
    return await()
        .atMost(LonjaProcess.PATIENCE)
        .until(() -> Run.of("book", id, "--target", target()).out(), ready);
  }

  /** The first line of a watch that matches. */
  private static String watch(String pattern, String... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Stop stop = Stop.byRequest();
    Terminal terminal = new Terminal(out, new ByteArrayOutputStream(), false, stop);
    String[] command = new String[args.length + 2];
    command[0] = "watch";
    command[1] = "--target=" + target();
    System.arraycopy(args, 0, command, 2, args.length);
    var running = CompletableFuture.supplyAsync(() -> Cli.run(terminal, command));
    try {
      await()
          .atMost(LonjaProcess.PATIENCE)
          .until(() -> out.toString(UTF_8).lines().anyMatch(line -> line.matches(pattern)));
    } finally {
      stop.request();
    }
    assertThat(running.join()).isZero();
    return out.toString(UTF_8).lines().filter(line -> line.matches(pattern)).findFirst().get();
  }
}
