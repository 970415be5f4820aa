package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.ingest.StateFile;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Service;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.tools.MostlyWaits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code lonja check --connect} against the simulated venues. */
@MostlyWaits
class CheckConnectTest {
  @TempDir Path folder;
  private Simulation simulation;

  @BeforeEach
  void start() throws IOException {
    simulation =
        Simulation.start(
            new SimulationOptions()
                .rate(200)
                .logonSpacing(Duration.ofSeconds(3))
                .catalogInterval(Duration.ofMillis(200)));
  }

  @AfterEach
  void stop() {
    simulation.close();
  }

  @Test
  void everyFeedPassesEveryStepAndLogsOut() throws IOException {
    Run run = check(simulation.configuration());

    assertThat(run.exitCode()).as(run.out() + run.err()).isZero();
    assertThat(steps(run, "OK"))
        .containsSubsequence("multicast join", "packets", "TCP", "login", "login", "first data")
        .filteredOn(step -> step.matches("logon|subscription|first data"))
        .hasSize(10);
    assertThat(run.out()).contains("receive buffer").doesNotContain("WAITING");
    assertThat(sentToMeff()).containsOnlyOnce("A", "5");
  }

  @Test
  void aSecondCheckKeepsTheSequenceNumbersAndTheSpacingOfLogons() throws IOException {
    String config = simulation.configuration() + "lonja.feeds.mexder-fix.logon-spacing = 6s";
    assertThat(check(config, "mexder-fix").exitCode()).isZero();
    long firstNs = stored("fix.last-logon-ns");
    long firstNumber = stored("fix.next-outgoing");

    Run again = check(config, "mexder-fix");

    assertThat(again.exitCode()).as(again.out()).isZero();
    assertThat(steps(again, "WAITING")).containsExactly("logon");
    assertThat(stored("fix.last-logon-ns") - firstNs).isGreaterThanOrEqualTo(6 * Times.SECOND);
    assertThat(stored("fix.next-outgoing")).isGreaterThan(firstNumber);
    List<String> sent = simulation.query(venues -> venues.mexFix().messageTypesReceived());
    assertThat(sent).filteredOn("A"::equals).hasSize(2);
  }

  @Test
  void twoFeedsOfOneMemberKeepTheSpacingOfLogonsBetweenThem() throws IOException {
    String config =
        simulation.configuration()
            + """
            lonja.feeds.second = ${lonja.feeds.mexder-fix}
            lonja.feeds.second { sender-sub-id = "002", username = MEMBER002 }
            """;

    Run run = check(config, "mexder-fix", "second");

    assertThat(run.exitCode()).as(run.out() + run.err()).isZero();
    StateFile second = StateFile.open(folder.resolve("data/feeds/second.state"));
    assertThat(Long.parseLong(second.current().get("fix.last-logon-ns")))
        .isGreaterThanOrEqualTo(stored("fix.last-logon-ns") + 3 * Times.SECOND);
  }

  @Test
  void aWrongPasswordIsTriedOnceAndNeverShown() throws IOException {
    String config =
        simulation.configuration()
            + "lonja.feeds { meff.password = hunter2, mexder-intra.password = hunter2 }";

    Run run = check(config, "meff", "mexder-intra");

    assertThat(steps(run, "FAILED")).containsExactlyInAnyOrder("logon", "login");
    assertThat(run.out()).contains("fix: check username").doesNotContain("hunter2");
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(sentToMeff()).containsExactly("A");
  }

  @Test
  void aDeadGatewayFailsAlthoughTheOtherServes() throws IOException {
    simulation.kill(Service.MEFFGATE_1);

    Run run = check(simulation.configuration(), "meff");

    assertThat(steps(run, "FAILED")).containsExactly("TCP");
    assertThat(steps(run, "OK")).containsExactly("TCP", "logon", "subscription", "first data");
    assertThat(run.out()).contains("nothing listens there");
  }

  @Test
  void aRefusedSubscriptionIsToldInTheVenuesWords() throws IOException {
    simulation.apply(venues -> venues.meffGate(1).rejectNextPriceRequest());

    Run run = check(simulation.configuration(), "meff", "--wait", "3s");

    assertThat(steps(run, "FAILED")).contains("subscription");
    assertThat(run.out()).contains("the gateway refused the market data request");
  }

  @Test
  void silentLinesAndASmallBufferAreTold() throws IOException {
    simulation.apply(venues -> venues.intra().bothLines(line -> line.down(true)));
    String config = simulation.configuration() + "lonja.feeds.mexder-intra.receive-buffer = 1GiB";

    Run run = check(config, "mexder-intra", "--wait", "500ms");

    assertThat(steps(run, "FAILED")).containsExactly("packets", "packets");
    assertThat(run.out()).contains("IGMP", "sysctl -w net.core.rmem_max=1073741824");
  }

  @Test
  void itNeverLogsOnBesideARunningServer() throws IOException {
    String config = simulation.configuration() + "lonja { grpc.port = 0, http.port = 0 }";
    Path file = Files.writeString(folder.resolve("lonja.conf"), config);
    try (Server server = Server.start(ServerConfig.read(ConfigFile.load(file)))) {
      await().atMost(Rig.PATIENCE).until(() -> sentToMeff().contains("V"));

      Run run = check(config, "meff");

      assertThat(steps(run, "OK")).containsExactly("TCP", "TCP");
      assertThat(steps(run, "SKIPPED")).containsExactly("logon");
      assertThat(run.err()).contains("no logon was tried", "another Lonja is using");
      assertThat(run.exitCode()).isEqualTo(1);
      assertThat(sentToMeff()).containsOnlyOnce("A");
      assertThat(server.aggregator().counters("meff").named("connections").get()).isOne();
    }
  }

  @Test
  void itNeverLogsOnForANodeOfACluster() throws IOException {
    String cluster =
        """
        lonja.cluster.address = "127.0.0.1:7711"
        lonja.cluster.nodes = ["127.0.0.1:7711", "127.0.0.1:7712", "127.0.0.1:7713"]
        """;

    Run run = check(simulation.configuration() + cluster, "meff", "mexder-intra");

    assertThat(steps(run, "SKIPPED")).containsExactly("first data", "logon");
    assertThat(steps(run, "OK")).contains("packets", "TCP").doesNotContain("login");
    assertThat(sentToMeff()).isEmpty();
  }

  private List<String> sentToMeff() {
    return simulation.query(
        venues ->
            venues.meffGates().stream()
                .flatMap(gate -> gate.messageTypesReceived().stream())
                .toList());
  }

  private long stored(String key) throws IOException {
    Path file = folder.resolve("data/feeds/" + Venue.MEXFIX.feed() + ".state");
    return Long.parseLong(StateFile.open(file).current().get(key));
  }

  private static List<String> steps(Run run, String verdict) {
    return run.lines().stream()
        .filter(line -> line.startsWith("  " + verdict))
        .map(line -> line.substring(11, 26).strip())
        .toList();
  }

  private Run check(String config, String... more) throws IOException {
    Path file = Files.writeString(folder.resolve("lonja.conf"), config);
    Stream<String> always = Stream.of("check", "--connect", "--config", file.toString());
    return Run.of(Stream.concat(always, Stream.of(more)).toArray(String[]::new));
  }
}
