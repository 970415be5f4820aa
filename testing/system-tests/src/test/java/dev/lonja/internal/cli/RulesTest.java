package dev.lonja.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.grpc.TextServer;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.testkit.Events;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an operator sees of the rules that fire, on a real server. */
class RulesTest {
  @TempDir Path folder;

  @Test
  void theRulesOfConnectorAndEngineAreNamedInStatusAndTheMetrics() throws IOException {
    try (TextServer lonja = new TextServer(folder, "")) {
      Server server = lonja.server;
      assertThat(run(server, "status")).doesNotContain("RULE");
      lonja.send("x", Events.book("X:A", "1@102 | 1@101"));
      server.aggregator().counters("y").rules().count(new Rule("odd", "It said \"odd\"."));

      assertThat(run(server, "status"))
          .containsPattern("x +crossed_book +1 +A live book's best bid")
          .containsPattern("y +odd +1 +It said \"odd\".")
          .doesNotContain("late_data");
      assertThat(run(server, "status", "--json"))
          .contains(
              "\"rules\":[{\"name\":\"odd\",\"meaning\":\"It said \\\"odd\\\".\",\"count\":1}]");
      String fired = "lonja_feed_rule_fired_total{feed=";
      soon()
          .untilAsserted(
              () ->
                  assertThat(metrics(server))
                      .contains(
                          fired + "\"x\",market=\"X\",rule=\"crossed_book\"} 1",
                          fired + "\"y\",market=\"Y\",rule=\"odd\"} 1",
                          fired + "\"y\",market=\"Y\",rule=\"late_data\"} 0",
                          "meaning=\"It said \\\"odd\\\".\",rule=\"odd\"} 1"));
    }
  }

  @Test
  void aCrossedBookIsMarkedLiveAndInHistory() throws IOException {
    try (TextServer lonja = new TextServer(folder, "")) {
      Server server = lonja.server;
      lonja.send("x", Events.book("X:A", "1@102 | 1@101"));
      assertThat(run(server, "book", "X:A")).contains("LIVE CROSSED");
      assertThat(run(server, "book", "X:A", "--json")).contains("\"crossed\":true");
      String crossedAt =
          server
              .aggregator()
              .ask(core -> Times.toInstant(core.nowNs()).toString())
              .toCompletableFuture()
              .join();

      lonja.send("x", Events.book("X:A", "1@100 | 1@101"));
      assertThat(run(server, "book", "X:A", "--json")).contains("100").doesNotContain("crossed");
      soon()
          .untilAsserted(
              () ->
                  assertThat(run(server, "book", "X:A", "--at", crossedAt))
                      .contains("LIVE CROSSED"));
      assertThat(run(server, "export", "top", "X:A", "--from", crossedAt, "--json").lines())
          .map(row -> row.contains("\"crossed\":true"))
          .startsWith(true);
    }
  }

  @Test
  void aTestGatewayThatWasNotAskedForIsShown() throws IOException {
    try (Simulation simulation = Simulation.start(new SimulationOptions().venues(Venue.MEFFGATE))) {
      String hocon =
          simulation.configuration().replace("environment = test", "")
              + "lonja { grpc.port = 0, http.port = 0 }";
      Path file = Files.writeString(folder.resolve("lonja.conf"), hocon);
      try (Server server = Server.start(ServerConfig.read(ConfigFile.load(file)))) {
        soon()
            .untilAsserted(
                () ->
                    assertThat(run(server, "status"))
                        .contains("warning: meff: the gateway is a test system")
                        .containsPattern("meff +meffgate_test_gateway +1 "));
      }
    }
  }

  private static ConditionFactory soon() {
    return await().atMost(Duration.ofSeconds(30));
  }

  private static String run(Server server, String... args) {
    Stream<String> target = Stream.of("--target", server.grpcEndpoint().toString());
    Run run = Run.of(Stream.concat(Stream.of(args), target).toArray(String[]::new));
    return run.out() + run.err();
  }

  private static String metrics(Server server) throws IOException {
    try (InputStream in = URI.create(server.web().url() + "/metrics").toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
