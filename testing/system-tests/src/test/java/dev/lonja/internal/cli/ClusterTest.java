package dev.lonja.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.lonja.client.LonjaClient;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.drill.Judge;
import dev.lonja.internal.drill.LocalCluster;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.runtime.Member;
import dev.lonja.internal.server.Changes;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.testkit.Certificates;
import dev.lonja.internal.tools.MostlyWaits;
import dev.lonja.v1.Feed;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.ListFeedsResponse;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three servers in this process, with Pekko Cluster between them on TLS, as an operator sees them.
 */
@MostlyWaits
class ClusterTest {
  private static final String HOLIDAYS =
      """
      lonja.feeds.meff.calendar { hours = "0:00-24:00", holidays = ["%s", "%s"] }
      lonja.feeds.mexder-fix.priority = 0
      """;

  @TempDir Path folder;
  private final Map<Integer, Server> servers = new HashMap<>();
  private Simulation simulation;
  private LocalCluster layout;

  @AfterEach
  void stop() {
    servers.values().parallelStream().forEach(Server::close);
    layout.close();
    simulation.close();
  }

  @Test
  void feedsRunOnceAreOperatedFromAnyNodeAndAreHandedOver() throws Exception {
    simulation =
        Simulation.start(new SimulationOptions().venues(Venue.INTRA, Venue.MEXFIX, Venue.MEFFGATE));
    Certificates ours = Certificates.create(folder, "ours");
    Certificates foreign = Certificates.create(folder, "foreign");
    layout =
        new LocalCluster(
            folder,
            3,
            false,
            0,
            node ->
                simulation.configuration()
                    + LocalCluster.intraUser(node)
                    + "lonja.cluster { silence = 4s, timeout = 8s }\n"
                    + tls(ours, ours));

    // A node whose certificate is not trusted makes no majority.
    start(1, "");
    start(0, tls(foreign, ours));
    assertThat(health(1)).isEqualTo(ServingStatus.NOT_SERVING);
    assertThat(lonja(1, "book", "XMRV:FIBXH7").err()).contains("not yet in touch with a majority");
    start(2, "");
    soon().until(() -> health(1) == ServingStatus.SERVING && health(2) == ServingStatus.SERVING);
    assertThat(health(0)).isEqualTo(ServingStatus.NOT_SERVING);
    assertThat(lonja(1, "status").out()).containsPattern(" ABSENT +no");
    servers.remove(0).close();
    start(0, "");
    soon().until(() -> servers.keySet().stream().allMatch(node -> layout.isWhole(status(node))));
    soon()
        .until(
            () -> members(0).stream().allMatch(member -> member.feeds().contains("mexder-intra")));
    assertThat(logons()).isEqualTo(2);

    soon().untilAsserted(() -> assertThat(holders()).hasSize(1));
    operateAndHandOver(holders().get(0));
    tradeThrough(0);
  }

  private void operateAndHandOver(int holder) throws Exception {
    int other = 3 - holder;
    assertThat(lonja(0, "status").out())
        .containsPattern("node-" + (holder + 1) + " .* UP +yes +0 +mexder-intra, mexder-fix, meff")
        .contains("node-1 (this one)");
    assertThat(lonja(0, "status", "--json").out())
        .contains(
            "\"nodes\":[\"node-" + (holder + 1) + "\"]",
            "{\"type\":\"member\",\"name\":\"node-1\"");

    servers.get(holder).aggregator().counters("meff").rules().count(new Rule("tried", "It was."));
    String fired = "meff on node-" + (holder + 1) + " +tried +1 +It was.";
    soon().untilAsserted(() -> assertThat(lonja(0, "status").out()).containsPattern(fired));

    assertThat(lonja(0, "feed", "stop", "meff").exitCode()).isZero();
    assertThat(lonja(0, "feed", "stop", "mexder-intra").exitCode()).isZero();
    assertThat(lonja(other, "feed", "pin", "mexder-fix").exitCode()).isZero();
    for (int node : servers.keySet()) {
      soon()
          .until(
              () ->
                  states(node).equals("DISABLED LIVE DISABLED")
                      && status(node).containsPinned("XEMD"));
    }

    LocalDate today = LocalDate.now(ZoneId.of("Europe/Madrid"));
    for (Changes changes : reloadAll(HOLIDAYS.formatted(today, today.plusDays(1)))) {
      assertThat(changes.rescheduled()).containsExactly("meff");
      assertThat(changes.withheld()).containsExactly("feeds.mexder-fix.priority");
    }

    // The stop, the new calendar and MexFix's sequence numbers go with the feeds.
    Path state = folder.resolve("node-1/data/feeds/mexder-fix.state");
    soon().until(() -> Files.exists(state) && Files.readString(state).contains("last-logon-ns"));
    servers.remove(holder).close();
    assertThat(simulation.<List<String>>query(venues -> venues.mexFix().messageTypesReceived()))
        .contains("5");
    soon().until(() -> logons() == 3 && states(0).equals("DISABLED LIVE DISABLED"));
    assertThat(simulation.<List<String>>query(venues -> venues.mexFix().refusals())).isEmpty();
    // A node brings its list of members up to date with each beat, so the list follows the feeds.
    soon().untilAsserted(() -> assertThat(holders()).containsExactly(other));
    assertThat(lonja(0, "feed", "start", "meff").exitCode()).isZero();
    soon().until(() -> states(0).equals("DISABLED LIVE CLOSED"));
    reloadAll("");
    soon().until(() -> states(0).equals("DISABLED LIVE LIVE"));
    assertThat(logons()).as("a reload costs MexFix no logon").isEqualTo(4);
  }

  private void tradeThrough(int node) {
    Judge judge = new Judge(simulation.oracle(), Duration.ofMinutes(1));
    try (LonjaClient client = client(node);
        var events = client.subscribe()) {
      simulation.step(5_000);
      soon()
          .pollInterval(Duration.ofMillis(1))
          .until(
              () -> {
                events
                    .poll(Duration.ofMillis(100))
                    .ifPresent(response -> judge.accept(response, Times.of(Instant.now())));
                return judge.booksBehind().isEmpty() && judge.oracle().tradesOutstanding() == 0;
              });
    }
    assertThat(judge.oracle().tradesSeen()).isPositive();
    assertThat(judge.oracle().offences()).isEmpty();
  }

  private List<Changes> reloadAll(String extra) throws IOException, InterruptedException {
    List<Changes> changes = new ArrayList<>();
    for (int node : servers.keySet()) {
      changes.add(servers.get(node).reload(config(node, extra)));
    }
    return changes;
  }

  private void start(int node, String extra) throws IOException {
    servers.put(node, Server.start(config(node, extra)));
  }

  private ServerConfig config(int node, String extra) throws IOException {
    Path file = layout.nodes().get(node).configuration();
    Path changed =
        Files.writeString(file.resolveSibling("test.conf"), Files.readString(file) + extra);
    return ServerConfig.read(ConfigFile.load(changed));
  }

  private static String tls(Certificates own, Certificates trusted) {
    return "lonja.cluster.tls { certificate = \"%s\", key = \"%s\", trust = \"%s\" }\n"
        .formatted(own.certificate(), own.key(), trusted.certificate());
  }

  private List<Integer> holders() {
    return servers.keySet().stream()
        .filter(
            node ->
                members(node).stream()
                    .anyMatch(member -> member.self() && member.feeds().contains("mexder-fix")))
        .toList();
  }

  private List<Member> members(int node) {
    return servers.get(node).aggregator().placement().members();
  }

  private long logons() {
    return simulation.query(
        venues ->
            venues.mexFix().logons() + venues.meffGate(1).logons() + venues.meffGate(2).logons());
  }

  private String states(int node) {
    return status(node).getFeedsList().stream()
        .map(Feed::getState)
        .map(FeedState::name)
        .collect(Collectors.joining(" "))
        .replace("FEED_STATE_", "");
  }

  private ListFeedsResponse status(int node) {
    try (LonjaClient client = client(node)) {
      return client.feeds();
    }
  }

  private ServingStatus health(int node) {
    try (LonjaClient client = client(node)) {
      return client
          .call(
              channel ->
                  HealthGrpc.newBlockingStub(channel)
                      .check(HealthCheckRequest.getDefaultInstance()))
          .getStatus();
    }
  }

  private LonjaClient client(int node) {
    return LonjaClient.builder(List.of(target(node))).timeout(LonjaProcess.PATIENCE).build();
  }

  private Run lonja(int node, String... words) {
    return Run.of(
        Stream.concat(Stream.of(words), Stream.of("--target", target(node)))
            .toArray(String[]::new));
  }

  private String target(int node) {
    return layout.nodes().get(node).target();
  }

  private static ConditionFactory soon() {
    return await().atMost(LonjaProcess.PATIENCE);
  }
}
