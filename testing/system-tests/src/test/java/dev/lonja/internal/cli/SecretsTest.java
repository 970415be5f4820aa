package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.intra.IntraVenue;
import dev.lonja.internal.simulator.meffgate.MeffVenue;
import dev.lonja.internal.simulator.mexfix.MexFixVenue;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No password leaves a server at its most verbose, whatever the venues make of it. */
class SecretsTest {
  private static final String WRONG = "wr0ngPw";
  private static final String BROKER = "br0kerPw";
  private static final String[] PASSWORDS = {
    IntraVenue.PASSWORD, MexFixVenue.PASSWORD, MeffVenue.PASSWORD, BROKER, WRONG
  };

  @TempDir Path folder;

  @Test
  void goodRefusedAndEchoedPasswordsAreInNoLogStatusMetricOrFile() throws Exception {
    try (Simulation simulation = Simulation.start(new SimulationOptions())) {
      Path file = Files.writeString(folder.resolve("lonja.conf"), configuration(simulation));
      try (LonjaProcess server = LonjaProcess.start(folder, "serve", "-v", "--config=" + file)) {
        for (String feed : List.of("mexder-intra", "mexder-fix", "meff", "broker")) {
          server.awaitErr(" " + feed + " is LIVE");
        }
        server.awaitErr("refused the logon");
        simulation.apply(
            venues -> {
              venues.mexFix().logOut("one " + MexFixVenue.PASSWORD);
              venues.meffGate(1).logOut("two " + MeffVenue.PASSWORD);
              venues.fix42().logOut("three " + BROKER);
            });
        Stream.of("one ***", "two ***", "three ***").forEach(server::awaitErr);

        String target = "--target=" + after("gRPC on ", server.err());
        assertThat(Run.of("status", "--json", target).out())
            .contains("LOGON_REFUSED")
            .doesNotContain(PASSWORDS);
        URI metrics = URI.create(after("the metrics on ", server.err())).resolve("/metrics");
        try (InputStream in = metrics.toURL().openStream()) {
          assertThat(new String(in.readAllBytes(), UTF_8))
              .contains("meff")
              .doesNotContain(PASSWORDS);
        }
        assertThat(server.terminate()).isZero();
        assertThat(server.out() + server.err()).doesNotContain(PASSWORDS);
      }
      assertNoFileHoldsAPassword(folder.resolve("data"));

      Files.writeString(file, configuration(simulation).replace("password", "pasword"));
      Run refused = Run.of("check", "-v", "--config=" + file);
      assertThat(refused.exitCode()).isEqualTo(2);
      assertThat(refused.out() + refused.err()).doesNotContain(PASSWORDS);
    }
  }

  /**
   * Each venue has a second feed, of another user, whose password is wrong if the venue checks it.
   */
  private static String configuration(Simulation simulation) {
    String refused =
        simulation
            .configuration(2)
            .replaceAll("(?m)^    (\\S+) \\{", "    second-$1 {")
            .replaceAll("password = .*", "password = " + WRONG);
    return simulation.configuration()
        + refused
        + "lonja.feeds { broker.password = %s, second-broker.password = %<s }\n".formatted(BROKER)
        + "lonja { grpc.port = 0, http.port = 0 }";
  }

  private static void assertNoFileHoldsAPassword(Path data) throws IOException {
    try (Stream<Path> files = Files.walk(data)) {
      for (Path stored : files.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(stored, ISO_8859_1)).as("%s", stored).doesNotContain(PASSWORDS);
      }
    }
  }

  private static String after(String words, String log) {
    Matcher match = Pattern.compile(words + "(\\S+)").matcher(log);
    assertThat(match.find()).as(log).isTrue();
    return match.group(1);
  }
}
