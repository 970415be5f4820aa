package dev.lonja.internal.clients;

import dev.lonja.internal.access.Tokens;
import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.testkit.Certificates;
import dev.lonja.internal.tools.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** What the tests of the Python and Node clients run against, named in their environment. */
final class Testbed {
  private static final String TOKEN = "a-token-for-tests";
  private static final String SECURE =
      """
      lonja.grpc.port = 0
      lonja.http.port = 0
      lonja.access {
        tls { certificate = both.pem, key = both.key, trust = both.pem }
        tokens.desk.hash = "%s"
      }
      """;

  private Testbed() {}

  /** Runs a test command, which must succeed, and gives its output. */
  static String run(ProcessBuilder tests, Path folder) throws Exception {
    Certificates identity = Certificates.create(folder, "both");
    try (Rig rig = Rig.start(new SimulationOptions().venues(Venue.MEFFGATE), "");
        Server secure = secureServer(rig, folder);
        FaultyProxy cut = FaultyProxy.cutting(rig.server().grpcEndpoint());
        FaultyProxy frozen = FaultyProxy.freezing(rig.server().grpcEndpoint())) {
      rig.rate(1_000);
      tests
          .environment()
          .putAll(
              Map.of(
                  "LONJA_SERVER", rig.target(),
                  "LONJA_CUT", cut.address(),
                  "LONJA_FROZEN", frozen.address(),
                  "LONJA_SECURE", secure.grpcEndpoint().toString(),
                  "LONJA_TOKEN", TOKEN,
                  "LONJA_CA", identity.certificate().toString(),
                  "LONJA_CERTIFICATE", identity.certificate().toString(),
                  "LONJA_KEY", identity.key().toString()));
      return Program.run(tests);
    }
  }

  private static Server secureServer(Rig rig, Path folder) throws Exception {
    String text = rig.simulation().configuration(2) + SECURE.formatted(Tokens.hash(TOKEN));
    Path file = Files.writeString(folder.resolve("secure.conf"), text);
    return Server.start(ServerConfig.read(ConfigFile.load(file)));
  }
}
