package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.internal.drill.Rig;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.tools.MostlyWaits;
import dev.lonja.v1.FeedState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** {@code lonja feed} against the simulated venues, and what outlasts a real {@code kill -9}. */
@Timeout(300)
@MostlyWaits
class OperatorsTest {
  @TempDir Path folder;

  @Test
  void eachActHasItsEffectAndBreaksNoPromise() throws IOException {
    SimulationOptions options =
        new SimulationOptions().venues(Venue.INTRA, Venue.MEXFIX, Venue.MEFFGATE);
    try (Rig rig = Rig.start(options, "lonja.failover.steady = 100ms")) {
      Simulation venues = rig.simulation();
      rig.rate(300);

      assertThat(feed(rig.target(), "pin mexder-fix")).contains("LIVE (pinned)");
      until(rig, () -> rig.judge().booksFrom("mexder-intra") == 0);
      assertThat(rig.client().feeds().getPinnedMap()).containsEntry("XEMD", "mexder-fix");
      assertThat(feed(rig.target(), "release mexder-fix --json")).contains("\"pinned\":false");
      until(rig, () -> rig.judge().booksFrom("mexder-fix") == 0);

      long snapshots = venues.query(all -> all.intra().snapshot().requests());
      feed(rig.target(), "resync mexder-intra");
      until(rig, () -> venues.query(all -> all.intra().snapshot().requests()) > snapshots);

      long logons = venues.query(all -> all.mexFix().logons());
      feed(rig.target(), "set-sequence mexder-fix --next-outgoing 5000");
      until(
          rig,
          () ->
              venues.query(
                  all ->
                      all.mexFix().logons() > logons
                          && all.mexFix().messageTypesReceived().contains("4")));

      assertThat(feed(rig.target(), "stop meff")).contains("DISABLED");
      feed(rig.target(), "drop-resume-point meff");
      long gaps = rig.judge().gaps();
      feed(rig.target(), "start meff");
      until(
          rig,
          () ->
              rig.judge().state("meff") == FeedState.FEED_STATE_LIVE && rig.judge().gaps() > gaps);

      long connections = meffConnections(venues);
      feed(rig.target(), "reconnect meff");
      until(rig, () -> meffConnections(venues) > connections);

      assertThat(rig.settle(Rig.PATIENCE)).isTrue();
      assertThat(rig.judge().oracle().offences()).isEmpty();
    }
  }

  @Test
  void mexFixsNumbersAndAStopOutlastAKilledProcess() throws Exception {
    SimulationOptions options =
        new SimulationOptions().venues(Venue.MEXFIX, Venue.MEFFGATE).rate(200);
    try (Simulation venues = Simulation.start(options)) {
      Path file =
          Files.writeString(
              folder.resolve("lonja.conf"),
              venues.configuration() + "lonja.grpc.port = 0\nlonja.http.port = 0\n");
      try (LonjaProcess first = LonjaProcess.start(folder, "serve", "--config", file.toString())) {
        first.awaitErr("mexder-fix is LIVE");
        feed(targetOf(first), "stop meff");
        first.awaitErr("stop meff");
        Path state = folder.resolve("data/feeds/meff.state");
        await()
            .atMost(LonjaProcess.PATIENCE)
            .until(() -> Files.exists(state) && Files.readString(state).contains("stopped"));
        assertThat(first.process().destroyForcibly().waitFor()).isEqualTo(128 + 9);
      }

      try (LonjaProcess second = LonjaProcess.start(folder, "serve", "--config", file.toString())) {
        second.awaitErr("mexder-fix is LIVE");
        second.awaitErr("meff is DISABLED");
        assertThat(venues.query(all -> all.mexFix().refusals()).toString()).isEqualTo("[]");
        assertThat(venues.query(all -> all.mexFix().logons()).longValue()).isEqualTo(2);
      }
    }
  }

  private static long meffConnections(Simulation venues) {
    return venues.query(
        all -> all.meffGate(1).connectionsAccepted() + all.meffGate(2).connectionsAccepted());
  }

  private static String targetOf(LonjaProcess server) {
    Matcher line = Pattern.compile("serving gRPC on (127\\.0\\.0\\.1:\\d+)").matcher(server.err());
    assertThat(line.find()).isTrue();
    return line.group(1);
  }

  private static String feed(String target, String words) {
    Run run = Run.of(("feed " + words + " --target " + target).split(" ", -1));
    assertThat(run.exitCode()).as(run.err()).isZero();
    return run.out();
  }

  private static void until(Rig rig, BooleanSupplier condition) {
    assertThat(rig.await(Rig.PATIENCE, condition)).as("%s", rig.judge().describeFeeds()).isTrue();
  }
}
