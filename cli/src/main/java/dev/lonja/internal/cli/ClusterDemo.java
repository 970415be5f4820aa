package dev.lonja.internal.cli;

import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.drill.LocalCluster;
import dev.lonja.internal.output.Members;
import dev.lonja.internal.output.Overview;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.SubscribeRequest;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/**
 * {@code lonja demo --nodes}: a cluster of real processes for the user to kill, and one client's
 * view of it. A node that ends is started again.
 */
final class ClusterDemo {
  private static final Duration LONGEST_START = Duration.ofSeconds(90);
  private static final Duration POLL = Duration.ofMillis(50);
  private static final Duration STATUS_PERIOD = Duration.ofMillis(250);
  private static final Duration DOWNTIME = Duration.ofSeconds(10);

  private final Terminal terminal;
  private final LocalCluster cluster;
  private final Overview overview = new Overview();
  private final Map<LocalCluster.Node, Long> endedNs = new HashMap<>();
  private volatile ListFeedsResponse status = ListFeedsResponse.getDefaultInstance();
  private volatile boolean over;

  private ClusterDemo(Terminal terminal, LocalCluster cluster) {
    this.terminal = terminal;
    this.cluster = cluster;
  }

  /** The first node serves gRPC on the given port, or on a free one if that is 0. */
  static void run(
      SimulationOptions options, int rate, int nodes, int port, Duration length, Terminal terminal)
      throws IOException {
    try (Scratch folder = Scratch.create("demo");
        Simulation simulation = Demo.simulate(options);
        LocalCluster cluster =
            new LocalCluster(
                folder.path(),
                nodes,
                false,
                port,
                node -> Demo.configuration(simulation) + LocalCluster.intraUser(node))) {
      terminal.tell("Starting " + nodes + " nodes; their logs are under " + folder.path());
      cluster.nodes().forEach(node -> cluster.start(node, LocalCluster.SMALL));
      new ClusterDemo(terminal, cluster).show(simulation, rate, length);
    }
  }

  private void show(Simulation simulation, int rate, Duration length) {
    List<String> targets = cluster.targets(cluster.nodes().get(0));
    try (LonjaClient client = LonjaClient.builder(targets).timeout(Duration.ofSeconds(2)).build()) {
      Thread asker = new Thread(() -> askForStatus(client), "lonja-demo-status");
      asker.setDaemon(true);
      asker.start();
      awaitNodes(cluster::isServing);
      Demo.openIntra(simulation);
      if (!awaitNodes(cluster::isWhole)) {
        return;
      }
      try (Subscription events =
          client.subscribe(SubscribeRequest.newBuilder().setDepth(1).build())) {
        simulation.rate(rate);
        String hint =
            "Simulated markets. Kill a node, open the console at %s or try: lonja watch --target %s"
                .formatted(cluster.nodes().get(0).console(), String.join(",", targets));
        terminal.tell(hint);
        watch(events, new Screen(terminal, hint + "  (Ctrl-C stops)"), length);
      }
    } finally {
      over = true;
    }
  }

  private boolean awaitNodes(Predicate<ListFeedsResponse> ready) {
    long endNs = System.nanoTime() + LONGEST_START.toNanos();
    while (!ready.test(status) && !terminal.stop().isRequested()) {
      cluster.nodes().forEach(LocalCluster.Node::requireAlive);
      if (System.nanoTime() - endNs > 0) {
        throw Failure.runtime("the nodes did not form a cluster");
      }
      LockSupport.parkNanos(POLL.toNanos());
    }
    return !terminal.stop().isRequested();
  }

  private void watch(Subscription events, Screen screen, Duration length) {
    long endNs = System.nanoTime() + length.toNanos();
    do {
      long drawNs = System.nanoTime() + screen.period().toNanos();
      while (System.nanoTime() - drawNs < 0) {
        events.poll(POLL).ifPresent(response -> response.getEventsList().forEach(overview::add));
      }
      List<String> lines = new ArrayList<>(Members.table(status));
      cluster.nodes().forEach(node -> lines.add(tend(node)));
      lines.add("");
      lines.addAll(overview.lines());
      screen.show(lines);
    } while (System.nanoTime() - endNs < 0 && !terminal.stop().isRequested());
  }

  /** Starts a node again if that is due, and says how it is. */
  private String tend(LocalCluster.Node node) {
    if (node.process().isAlive()) {
      return node.name() + ": kill -9 " + node.process().pid() + "   " + node.console();
    }
    long downNs = System.nanoTime() - endedNs.computeIfAbsent(node, unused -> System.nanoTime());
    if (downNs >= DOWNTIME.toNanos()) {
      endedNs.remove(node);
      cluster.start(node, LocalCluster.SMALL);
    }
    return node.name()
        + ": ended; it starts again in "
        + DOWNTIME.minusNanos(downNs).toSeconds()
        + " s";
  }

  /** On a thread of its own, as a frozen node is slow to give no answer. */
  private void askForStatus(LonjaClient client) {
    while (!over) {
      try {
        status = client.feeds();
      } catch (StatusRuntimeException e) {
        status = ListFeedsResponse.getDefaultInstance();
      }
      LockSupport.parkNanos(STATUS_PERIOD.toNanos());
    }
  }
}
