package dev.lonja.internal.drill;

import dev.lonja.client.LonjaClient;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.internal.simulator.fix.Gateway;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.Member;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Simulated venues, three real processes, and a judged client on each. The third node does not hear
 * the multicast, and takes it from another.
 */
public final class ClusterRig implements AutoCloseable {
  private static final int NODES = 3;
  private static final long TICK_NS = 10 * Times.MILLISECOND;

  /** A node may serve for {@code cluster.silence} before it knows that it has lost a feed. */
  private static final Duration ALLOWANCE = Duration.ofMillis(1500);

  private static final String DEAF =
      """
      lonja.feeds.mexder-intra.lines = ["239.255.7.19:12121"]
      lonja.feeds.mexder-intra.catalog-lines = ["239.255.7.40:12123"]
      """;

  final Simulation simulation;
  final LocalCluster cluster;
  final List<Desk> desks = new ArrayList<>();

  private final BooleanSupplier stopped;
  private long mostLoggedOn;

  /** Starts the processes, and does not wait for them. It gives up once {@code stopped} holds. */
  public ClusterRig(SimulationOptions options, Path folder, BooleanSupplier stopped)
      throws IOException {
    this.stopped = stopped;
    // The markets stand still between trials, and busy nodes may be late to read their sockets.
    options.dataSilence(Duration.ZERO).intraTimers(Duration.ofMillis(250), Duration.ofSeconds(3));
    simulation = Simulation.start(options);
    try {
      cluster = new LocalCluster(folder, NODES, true, 0, this::configuration);
    } catch (IOException e) {
      simulation.close();
      throw e;
    }
    cluster.nodes().forEach(node -> cluster.start(node, LocalCluster.SMALL));
  }

  /** What the judges found wrong in the last trial, in words. */
  public List<String> offences() {
    return desks.stream().flatMap(desk -> desk.judge.oracle().offences().stream()).toList();
  }

  long nowNs() {
    return Times.of(Instant.now());
  }

  /** Lets time go by until the condition holds, and says whether it did within the limit. */
  boolean await(Duration limit, BooleanSupplier condition) {
    long endNs = nowNs() + limit.toNanos();
    while (!condition.getAsBoolean()) {
      if (nowNs() >= endNs || stopped.getAsBoolean()) {
        return false;
      }
      tick();
    }
    return true;
  }

  /** Lets time go by, and says whether the drill is to go on. */
  boolean pass(Duration time) {
    await(time, () -> false);
    return !stopped.getAsBoolean();
  }

  /** Waits until every node is a serving member with every feed live. */
  boolean awaitWhole() {
    return await(
        Rig.PATIENCE,
        () -> {
          cluster.nodes().forEach(LocalCluster.Node::requireAlive);
          boolean whole = cluster.nodes().stream().allMatch(node -> cluster.isWhole(status(node)));
          pass(Duration.ofMillis(whole ? 0 : 250));
          return whole;
        });
  }

  /** The node that holds the FIX feeds. */
  LocalCluster.Node holder() {
    List<String> holders =
        status(cluster.nodes().get(0)).getMembersList().stream()
            .filter(member -> member.getFeedsList().contains(Venue.MEFFGATE.feed()))
            .map(Member::getName)
            .toList();
    return cluster.nodes().stream()
        .filter(node -> holders.contains(node.name()))
        .findFirst()
        .orElseThrow(() -> new IllegalStateException("no node holds the FIX feeds"));
  }

  /** Replaces the clients with a new one on each node. The markets must be still. */
  boolean seatDesks() {
    desks.forEach(Desk::close);
    desks.clear();
    for (LocalCluster.Node node : cluster.nodes()) {
      desks.add(new Desk(cluster.targets(node), new Judge(simulation.oracle(), ALLOWANCE)));
    }
    mostLoggedOn = 0;
    return await(Rig.PATIENCE, () -> all(judge -> judge.booksBehind().isEmpty()));
  }

  boolean all(Predicate<Judge> test) {
    return desks.stream().allMatch(desk -> test.test(desk.judge));
  }

  /** The logons that a venue has refused because the user was still logged on. */
  long secondLogonsRefused() {
    return simulation.query(
        venues ->
            logins(venues)
                .flatMap(List::stream)
                .flatMap(gateway -> gateway.refusals().stream())
                .filter(why -> why.contains("already logged on"))
                .count());
  }

  /** The most sessions that one user has had at once, since the clients were seated. */
  long mostLoggedOn() {
    return mostLoggedOn;
  }

  @Override
  public void close() {
    desks.forEach(Desk::close);
    cluster.close();
    simulation.close();
  }

  private void tick() {
    desks.forEach(Desk::check);
    Map<String, Long> evidence =
        simulation.query(
            venues -> {
              logins(venues)
                  .mapToLong(
                      gateways -> gateways.stream().mapToLong(Gateway::clientsLoggedOn).sum())
                  .forEach(sessions -> mostLoggedOn = Math.max(mostLoggedOn, sessions));
              return venues.evidence();
            });
    desks.forEach(desk -> desk.judge.expect(evidence, nowNs()));
    LockSupport.parkNanos(TICK_NS);
  }

  /** For each FIX login, the gateways at which it can be used. */
  private static Stream<List<? extends Gateway<?>>> logins(Venues venues) {
    return Stream.of(List.of(venues.mexFix()), venues.meffGates(), List.of(venues.fix42()));
  }

  private String configuration(int node) {
    return simulation.configuration()
        + Drill.TIMERS
        + LocalCluster.intraUser(node)
        + (node == NODES ? DEAF : "");
  }

  private static ListFeedsResponse status(LocalCluster.Node node) {
    try (LonjaClient client = LonjaClient.connect(node.target())) {
      return client.feeds();
    } catch (StatusRuntimeException e) {
      return ListFeedsResponse.getDefaultInstance();
    }
  }
}
