package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.server.DataDir;
import dev.lonja.internal.simulator.Service;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.meffgate.MeffVenue;
import dev.lonja.internal.tools.MostlyWaits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code lonja passwd} against the simulated gateways. */
@MostlyWaits
class PasswdTest {
  @TempDir Path folder;
  private Simulation simulation;
  private Path config;

  @BeforeEach
  void start() throws IOException {
    simulation = Simulation.start(new SimulationOptions().venues(Venue.MEFFGATE, Venue.FIX42));
    configure(MeffVenue.PASSWORD);
  }

  @AfterEach
  void stop() {
    simulation.close();
  }

  @Test
  void afterAChangeOnlyTheNewPasswordLogsOn() throws IOException {
    Run changed = passwd("\ufeffnuevá1\r\n");
    assertThat(changed.err()).contains("The password of meff is changed").doesNotContain("nuevá1");
    assertThat(changed.exitCode()).isZero();
    List<String> received = simulation.query(venues -> venues.meffGate(1).messageTypesReceived());
    assertThat(received).containsExactlyInAnyOrder("A", "BE", "5");

    Run stale = passwd("second");
    assertThat(stale.err())
        .contains("the password is unchanged")
        .doesNotContain(MeffVenue.PASSWORD);
    assertThat(stale.exitCode()).isEqualTo(1);

    configure("nuevá1");
    simulation.kill(Service.MEFFGATE_1);
    assertThat(passwd("second").exitCode()).isZero();
  }

  @Test
  @SuppressWarnings("UnusedVariable") // The folder is opened only to hold its lock.
  void itNeverLogsOnWhileAServerHasTheConfiguration() throws IOException {
    try (DataDir unused = DataDir.open(folder.resolve("data"))) {
      Run run = passwd("other");
      assertThat(run.err())
          .contains("must be alone", "another Lonja is using")
          .doesNotContain("change");
      assertThat(run.exitCode()).isEqualTo(1);
    }
    assertNothingWasSent();
  }

  @Test
  void aFaultInTheCommandSendsNothingAndRepeatsNoPassword() throws IOException {
    assertThat(passwd("elevenchars").err()).contains("1 to 10").doesNotContain("elevenchars");
    assertThat(passwd("").exitCode()).isEqualTo(2);
    assertThat(passwd("   ").exitCode()).isEqualTo(2);
    assertThat(passwd("other", "broker").err()).contains("change its password: meff");
    assertThat(passwd("other", "meff", "hunter2"))
        .satisfies(run -> assertThat(run.err()).contains("never takes").doesNotContain("hunter2"))
        .returns(2, Run::exitCode);
    assertNothingWasSent();
  }

  @Test
  void itNeverLogsOnForANodeOfACluster() throws IOException {
    String cluster =
        "lonja.cluster { address = \"localhost:1\", nodes = [\"a:1\", \"b:1\", \"c:1\"] }";
    Files.writeString(config, Files.readString(config) + cluster);

    assertThat(passwd("other").err()).contains("another node of the cluster");
    assertNothingWasSent();
  }

  private void assertNothingWasSent() {
    List<String> received = simulation.query(venues -> venues.meffGate(1).messageTypesReceived());
    assertThat(received).isEmpty();
  }

  private void configure(String password) throws IOException {
    String text = simulation.configuration().replace(MeffVenue.PASSWORD, password);
    config = Files.writeString(folder.resolve("lonja.conf"), text);
  }

  private Run passwd(String wanted, String... words) throws IOException {
    Path file = Files.writeString(folder.resolve("new"), wanted);
    List<String> args = new ArrayList<>(List.of("passwd"));
    args.addAll(List.of(words));
    args.addAll(List.of("--config", config.toString(), "--new-password-file", file.toString()));
    return Run.of(args.toArray(String[]::new));
  }
}
