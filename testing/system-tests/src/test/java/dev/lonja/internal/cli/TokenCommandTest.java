package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.access.AccessConfig;
import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.fanout.Rights;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.testkit.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TokenCommandTest {
  @TempDir Path folder;

  @Test
  void aTokenAddedToAConfigurationOpensItsMarketsOverTls() throws Exception {
    Path authority = Certificates.create(folder, "server").certificate();
    try (Simulation venues = Simulation.start(new SimulationOptions())) {
      Path file =
          Files.writeString(
              folder.resolve("lonja.conf"),
              "\ufeff"
                  + venues.configuration().replace("\n", "\r\n")
                  + "lonja { grpc.port = 0, http.port = 0 }\r\n"
                  + "lonja.access.tls { certificate = server.pem, key = server.key } # no newline");
      Run made = Run.of("token", "ana@desk.1", "--market", "xmrv", "--add-to", file.toString());
      assertThat(made.lines()).as(made.err()).hasSize(1);
      String token = made.out().strip();
      assertThat(Files.readString(file)).doesNotContain(token);
      Path tokenFile = Files.writeString(folder.resolve("token"), made.out());

      try (Server server = Server.start(ServerConfig.read(ConfigFile.load(file)))) {
        String target = "--target=" + server.grpcEndpoint();
        Run status = Run.of("status", target, "--tls-ca=" + authority, "--token-file=" + tokenFile);
        assertThat(status.out()).contains("meff").doesNotContain("mexder");
        Run bare = Run.of("status", target, "--tls-ca=" + authority);
        assertThat(bare.exitCode()).isEqualTo(1);
        assertThat(bare.err()).contains("needs a token", "--token-file");
      }
    }
  }

  @Test
  void withoutAFileTheEntryIsShownApartFromTheToken() {
    Run made = Run.of("token", "ops", "--operate");
    assertThat(made.out()).matches("lonja_[\\w-]{43}\n");
    assertThat(made.err())
        .contains(
            "lonja.access.tokens.ops { hash = \"%s\", operate = true }"
                .formatted(Tokens.hash(made.out().strip())));
  }

  @Test
  void theManualsCommandRunTwiceLosesNothing() throws IOException {
    Path file = Files.writeString(folder.resolve("lonja.conf"), "lonja.x = ${UNSET_VARIABLE}\n");
    Path saved = folder.resolve("desk.token");
    String[] command = {"token", "desk", "--add-to=" + file, "--output=" + saved};
    assertThat(Run.of(command).out()).isEmpty();
    String token = Files.readString(saved);
    String configuration = Files.readString(file);
    assertThat(configuration).contains(Tokens.hash(token.strip()));
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(saved)))
        .isEqualTo("rw-------");

    assertThat(Run.of(command).exitCode()).isEqualTo(2);
    assertThat(Run.of("token", "desk", "--replace", "-c", file + "", "-o", file + "").exitCode())
        .isEqualTo(2);
    assertThat(Run.of("token", "desk", "-c", file + "", "-o", folder + "/other").exitCode())
        .isEqualTo(2);

    assertThat(saved).hasContent(token);
    assertThat(file).hasContent(configuration);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("lonja.conf", "desk.token");
  }

  @Test
  void aFileThatIsNoConfigurationIsRefused() throws IOException {
    Path slip = folder.resolve("lonja.cnf");
    Run run = Run.of("token", "desk", "--add-to", slip.toString());
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains("lonja.cnf: there is no such file");
    assertThat(slip).doesNotExist();
    for (String text : List.of("format=1\n", "lonja_secret\n")) {
      Files.writeString(slip, text);
      Run refused = Run.of("token", "desk", "--add-to", slip.toString());
      assertThat(refused.exitCode()).isEqualTo(2);
      assertThat(refused.err()).doesNotContain("lonja_secret");
      assertThat(slip).hasContent(text);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "lonja.access.tokens.desk { hash = OLD, markets = [XEMD] }\n",
        "lonja { access.tokens {\r\n  desk { hash = OLD, markets = [XEMD] }\r\n} }\r\n",
        "lonja.access.tokens.desk.hash = OLD\nlonja.access.tokens.desk.markets = [XEMD]"
      })
  void aTokenIsReplacedWithItsRightsAndRevokedWithItsBlockLeft(String entry) throws IOException {
    String text = "# Espa\u00f1a\n" + entry.replace("OLD", '"' + Tokens.hash("old") + '"');
    Path file = Files.writeString(folder.resolve("lonja.conf"), text, ISO_8859_1);

    String token = Run.of("token", "desk", "--replace", "--config=" + file).out().strip();
    assertThat(Files.readString(file, ISO_8859_1))
        .isEqualTo(text.replace(Tokens.hash("old"), Tokens.hash(token)));

    token = Run.of("token", "desk", "--replace", "--operate", "--config=" + file).out().strip();
    assertThat(tokensIn(file))
        .containsExactly(Map.entry(Tokens.hash(token), new Rights("desk", Set.of("XEMD"), true)));

    assertThat(Run.of("token", "desk", "--revoke", "--config=" + file).exitCode()).isZero();
    assertThat(tokensIn(file)).isEmpty();
    assertThat(Run.of("token", "desk", "--revoke", "--config=" + file).err())
        .contains("has no token named desk");
  }

  @Test
  void aTokenInAnIncludedFileIsChangedOnlyThere() throws IOException {
    Path tokens = Files.createFile(folder.resolve("tokens.conf"));
    Path file = Files.writeString(folder.resolve("lonja.conf"), "include \"tokens.conf\"\n");
    assertThat(Run.of("token", "desk", "--add-to=" + tokens).exitCode()).isZero();
    assertThat(Run.of("token", "desk2", "--add-to=" + tokens).exitCode()).isZero();
    for (String change : List.of("--operate", "--replace", "--revoke")) {
      assertThat(Run.of("token", "desk", change, "--config=" + file).exitCode()).isEqualTo(2);
    }
    assertThat(Run.of("token", "desk", "--revoke", "--config=" + tokens).exitCode()).isZero();
    assertThat(tokensIn(file).values()).extracting(Rights::name).containsExactly("desk2");
  }

  private static Map<String, Rights> tokensIn(Path file) {
    return AccessConfig.read(ConfigFile.load(file).block("lonja").block("access")).tokens();
  }

  @Test
  void aNameInUseOrAFileThatCannotTakeALineIsLeftAsItWas() throws IOException {
    for (String text :
        new String[] {"lonja { access.tokens { desk { operate = true } } }", "{ \"lonja\": {} }"}) {
      Path file = Files.writeString(folder.resolve("lonja.conf"), text);
      Run refused = Run.of("token", "desk", "--add-to", file.toString());
      assertThat(refused.exitCode()).isEqualTo(2);
      assertThat(refused.out()).isEmpty();
      assertThat(file).hasContent(text);
    }
    assertThat(Run.of("token", "two words").exitCode()).isEqualTo(2);
    assertThat(Run.of("token", "desk", "--market", "X]").exitCode()).isEqualTo(2);
  }
}
