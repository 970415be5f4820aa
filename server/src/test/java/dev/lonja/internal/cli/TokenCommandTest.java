package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.testkit.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
