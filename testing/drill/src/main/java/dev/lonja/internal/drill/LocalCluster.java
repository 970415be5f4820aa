package dev.lonja.internal.drill;

import dev.lonja.internal.settings.Endpoint;
import dev.lonja.v1.FeedState;
import dev.lonja.v1.ListFeedsResponse;
import dev.lonja.v1.MemberState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Several {@code lonja serve} processes as one cluster on loopback, each with its configuration,
 * data and log in a folder of its own.
 */
public final class LocalCluster implements AutoCloseable {
  private static final int MAX_VOTERS = 5;
  private static final Duration FAREWELL = Duration.ofSeconds(30);

  /** For nodes that share a machine: they start quickly, and take little memory. */
  public static final List<String> SMALL =
      List.of("-Xmx384m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  /** One node. Its process is null until it is first started. */
  public static final class Node {
    private final String name;
    private final Path folder;
    private final Endpoint address;
    private final Endpoint bind;
    private final int grpcPort;
    private final int httpPort;
    private volatile @Nullable Process process;

    private Node(
        String name, Path folder, Endpoint address, Endpoint bind, int grpcPort, int httpPort) {
      this.name = name;
      this.folder = folder;
      this.address = address;
      this.bind = bind;
      this.grpcPort = grpcPort;
      this.httpPort = httpPort;
    }

    public String name() {
      return name;
    }

    /** Its gRPC address, as {@code --target} takes it. */
    public String target() {
      return "127.0.0.1:" + grpcPort;
    }

    public String console() {
      return "http://127.0.0.1:" + httpPort;
    }

    public Path configuration() {
      return folder.resolve("lonja.conf");
    }

    /** Throws with its last words if its process has ended. */
    public void requireAlive() {
      try {
        if (!process().isAlive()) {
          String last = Files.readAllLines(log()).stream().reduce("", (earlier, later) -> later);
          throw new IOException(name + " has ended: " + last);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private Path log() {
      return folder.resolve("lonja.log");
    }

    public Process process() {
      return Objects.requireNonNull(process);
    }
  }

  private final List<Node> nodes = new ArrayList<>();
  private final Switchboard switchboard = new Switchboard();
  private final Set<Integer> portsGiven = new HashSet<>();

  /**
   * Writes the nodes' configurations, and starts none of them.
   *
   * @param cuttable whether each node has a loopback address of its own and a proxy before it, so
   *     that it can be cut off
   * @param firstPort the first node's gRPC port, or 0 for a free one
   * @param configuration the rest of the configuration of a node, by its number from 1
   */
  public LocalCluster(
      Path folder, int count, boolean cuttable, int firstPort, IntFunction<String> configuration)
      throws IOException {
    try {
      for (int number = 1; number <= count; number++) {
        Endpoint bind = new Endpoint("127.0.0." + (cuttable ? number : 1), freePort());
        Endpoint address = cuttable ? switchboard.proxy(bind) : bind;
        String name = "node-" + number;
        nodes.add(
            new Node(
                name,
                Files.createDirectories(folder.resolve(name)),
                address,
                bind,
                number == 1 && firstPort != 0 ? firstPort : freePort(),
                freePort()));
      }
      for (int i = 0; i < count; i++) {
        Node node = nodes.get(i);
        Files.writeString(node.configuration(), block(node) + configuration.apply(i + 1));
      }
    } catch (IOException e) {
      switchboard.close();
      throw e;
    }
  }

  /** INTRA's recovery services take one login of a user at a time, so each node has its own. */
  public static String intraUser(int node) {
    return "lonja.feeds.mexder-intra.username = USER0" + node + "\n";
  }

  /** Whether a node's status shows every node as a serving member. */
  public boolean isServing(ListFeedsResponse status) {
    return status.getMembersCount() == nodes.size()
        && status.getMembersList().stream()
            .allMatch(
                member -> member.getServing() && member.getState() == MemberState.MEMBER_STATE_UP);
  }

  /** Whether it shows that, and every feed as live. */
  public boolean isWhole(ListFeedsResponse status) {
    return isServing(status)
        && status.getFeedsList().stream()
            .allMatch(feed -> feed.getState() == FeedState.FEED_STATE_LIVE);
  }

  public List<Node> nodes() {
    return List.copyOf(nodes);
  }

  /** Every node's gRPC address, beginning with that one's. */
  public List<String> targets(Node first) {
    List<String> targets = new ArrayList<>(nodes.stream().map(Node::target).toList());
    Collections.rotate(targets, -nodes.indexOf(first));
    return targets;
  }

  /** Starts a node's process, and does not wait for it. */
  public void start(Node node, List<String> javaOptions) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(javaOptions);
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.startsWith("-XX:SharedArchiveFile="))
        .forEach(command::add);
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), "dev.lonja.internal.cli.Main"));
    command.addAll(List.of("serve", "--config", node.configuration().toString()));
    try {
      node.process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.appendTo(node.log().toFile()))
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGKILL. */
  public void kill(Node node) {
    node.process().destroyForcibly().onExit().join();
  }

  /** Sends SIGSTOP, or SIGCONT. */
  public void freeze(Node node, boolean frozen) {
    String command = "kill -s " + (frozen ? "STOP " : "CONT ") + node.process().pid();
    try {
      if (new ProcessBuilder("sh", "-c", command).start().onExit().join().exitValue() != 0) {
        throw new IOException("'" + command + "' failed");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Holds back all that passes between a node and the others, or lets it through again. */
  public void cut(Node node, boolean cut) {
    switchboard.cut(node.bind.host(), cut);
  }

  @Override
  public void close() {
    List<Process> running =
        nodes.stream().map(node -> node.process).filter(Objects::nonNull).toList();
    running.forEach(Process::destroyForcibly);
    running.forEach(
        process ->
            process
                .onExit()
                .completeOnTimeout(process, FAREWELL.toSeconds(), TimeUnit.SECONDS)
                .join());
    switchboard.close();
  }

  private String block(Node node) {
    String voters =
        nodes.stream()
            .limit(MAX_VOTERS)
            .map(voter -> "\"" + voter.address + "\"")
            .collect(Collectors.joining(", "));
    return """
        lonja.grpc.port = %s
        lonja.http.port = %s
        lonja.cluster { name = %s, address = "%s", bind = "%s", nodes = [%s] }
        """
        .formatted(node.grpcPort, node.httpPort, node.name, node.address, node.bind, voters);
  }

  /** A port below those that the system gives to connections, so that it stays free. */
  private int freePort() throws IOException {
    Random random = new Random();
    for (int tries = 0; tries < 100; tries++) {
      int port = random.nextInt(20_000, 32_000);
      try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        if (portsGiven.add(probe.getLocalPort())) {
          return port;
        }
      } catch (BindException taken) {
        portsGiven.add(port);
      }
    }
    throw new IOException("there is no free port from 20000 to 32000");
  }
}
