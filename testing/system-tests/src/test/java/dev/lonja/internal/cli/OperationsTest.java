package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.intra.IntraVenue;
import dev.lonja.internal.simulator.meffgate.MeffVenue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A day's chores against a real process: SIGHUP, and a support bundle. */
class OperationsTest {
  @TempDir Path folder;

  @Test
  void aServerReloadsOnHangupAndItsBundleIsReadableAndHoldsNoSecret() throws Exception {
    SimulationOptions options =
        new SimulationOptions().rate(100).venues(Venue.INTRA, Venue.MEFFGATE);
    try (Simulation simulation =
        Simulation.start(options.catalogInterval(Duration.ofMillis(200)))) {
      String text = simulation.configuration() + "lonja { grpc.port = 0, http.port = 0 }\n";
      Path config = Files.writeString(folder.resolve("lonja.conf"), text);
      ProcessBuilder serve = LonjaProcess.command("serve", "--config", config + "");
      // Under nohup, the server would inherit that SIGHUP is ignored.
      serve.command().addAll(0, List.of("perl", "-e", "$SIG{HUP} = 'DEFAULT'; exec @ARGV"));
      try (LonjaProcess server = LonjaProcess.start(folder, serve)) {
        server.awaitErr("meff is LIVE");
        server.awaitErr("mexder-intra is LIVE");
        Files.writeString(config, text + "lonja.feeds.meff.hartbeat = 5s");
        hangUp(server);
        server.awaitErr("did you mean heartbeat?");

        String token = "lonja.access.tokens.desk.hash = \"" + Tokens.hash("t") + "\"\n";
        Files.writeString(config, text + token + "lonja.limits.facts = 500");
        hangUp(server);
        server.awaitErr("reloaded: new tokens or certificates");

        assertThat(server.err())
            .contains("until a restart: limits.facts")
            .doesNotContain("is DOWN");
        assertThat(server.terminate()).isZero();
      }
      checkBundle(config);
    }
  }

  private void checkBundle(Path config) throws IOException {
    Files.writeString(config, Files.readString(config).replaceAll("password = .*", ""));
    String zip = folder.resolve("bundle.zip").toString();
    Run packed = Run.of("support-bundle", "--config", config + "", "--output", zip);
    assertThat(packed.exitCode()).as(packed.err()).isZero();

    Map<String, String> files = unpack(zip);
    assertThat(files.values().toString())
        .doesNotContain(MeffVenue.PASSWORD, IntraVenue.PASSWORD, Tokens.hash("t"));
    assertThat(files.get("meff.fix.log")).contains(" OUT 8=FIXT", " IN  8=FIXT", "554=*");
    assertThat(files.get("lonja.log")).contains("serving gRPC", "meff is LIVE");
    assertThat(files.get("links.log")).contains("meff: link 1 is open");
    assertThat(files.get("configuration.txt")).contains("feeds.meff.sender-sub-id = \"001\"");
    for (String name : List.of("meff.fix.log", "mexder-intra.pcap")) {
      Path file = Files.writeString(folder.resolve(name), files.get(name), ISO_8859_1);
      Run decoded = Run.of("decode", file.toString());
      assertThat(decoded.exitCode()).as(decoded.err()).isZero();
      assertThat(decoded.out()).contains("book", "LIVE");
    }

    assertThat(Run.of("support-bundle", "-c", config + "", "-o", zip).err()).contains("exists");
    Run early = Run.of("support-bundle", "-c", config + "", "-o", zip + 2, "--to", "1h ago");
    assertThat(early.err()).contains("no traffic of this range");
    assertThat(unpack(zip + 2)).containsEntry("lonja.log", "").doesNotContainKey("meff.fix.log");
    Run.of("support-bundle", "-c", config + "", "-o", zip + 3, "--feed", "meff");
    assertThat(unpack(zip + 3)).containsKey("meff.fix.log").doesNotContainKey("mexder-intra.pcap");
  }

  private static Map<String, String> unpack(String path) throws IOException {
    Map<String, String> files = new HashMap<>();
    try (ZipFile zip = new ZipFile(path)) {
      for (ZipEntry entry : zip.stream().toList()) {
        files.put(
            entry.getName(), new String(zip.getInputStream(entry).readAllBytes(), ISO_8859_1));
      }
    }
    return files;
  }

  private static void hangUp(LonjaProcess server) throws Exception {
    String command = "kill -HUP " + server.process().pid();
    assertThat(new ProcessBuilder("sh", "-c", command).start().waitFor()).isZero();
  }
}
