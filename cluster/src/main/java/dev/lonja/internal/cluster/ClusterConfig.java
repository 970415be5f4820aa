package dev.lonja.internal.cluster;

import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.settings.Endpoint;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The {@code cluster} block.
 *
 * @param address how the other nodes reach this one
 * @param bind where it listens, which differs from that behind a proxy or in a container
 * @param nodes the addresses of the nodes that vote, sorted
 * @param silence how long data or a node may go unconfirmed before it is no longer served
 * @param timeout how long the holder of the FIX feeds goes on without a majority
 * @param broadcast the types of feed that every node may run
 */
public record ClusterConfig(
    String name,
    Endpoint address,
    Endpoint bind,
    List<String> nodes,
    Duration silence,
    Duration timeout,
    @Nullable NodeTls tls,
    Set<String> broadcast) {

  private static final Duration SILENCE = Duration.ofMillis(750);
  private static final Duration SHORTEST_SILENCE = Duration.ofMillis(400);
  private static final Duration TIMEOUT = Duration.ofSeconds(2);
  private static final Duration LONGEST_TIMEOUT = Duration.ofMinutes(1);
  private static final int MAX_VOTERS = 9;

  public static ClusterConfig read(Settings cluster, List<Venue> venues) {
    Endpoint address = reachable(cluster.required("address", "\"10.0.0.1:7710\""));
    List<String> nodes = voters(cluster);
    Endpoint bind = cluster.optional("bind").map(Setting::endpoint).orElse(address);
    String name = cluster.optional("name").map(ClusterConfig::name).orElse(address.toString());
    Duration silence = cluster.optional("silence").map(Setting::duration).orElse(SILENCE);
    Duration timeout = cluster.optional("timeout").map(Setting::duration).orElse(TIMEOUT);
    NodeTls tls = cluster.optionalBlock("tls").map(NodeTls::read).orElse(null);
    boolean plaintext = cluster.optional("allow-plaintext").map(Setting::flag).orElse(false);
    cluster.refuseUnknownKeys();
    if (silence.compareTo(SHORTEST_SILENCE) < 0
        || timeout.compareTo(silence.multipliedBy(2)) < 0
        || timeout.compareTo(LONGEST_TIMEOUT) > 0) {
      throw cluster.invalid(
          "silence must be at least 400ms, and timeout from twice the silence to 1 minute");
    }
    if (tls == null && !plaintext && !bind.host().matches("localhost|::1|127(\\.\\d+){3}")) {
      throw cluster.invalid(
          "whoever can reach %s could join, read every market and operate feeds:".formatted(bind)
              + " add tls { }, or on a private network allow-plaintext = true");
    }
    Set<String> broadcast =
        venues.stream().filter(Venue::isBroadcast).map(Venue::type).collect(Collectors.toSet());
    return new ClusterConfig(name, address, bind, nodes, silence, timeout, tls, broadcast);
  }

  /** Whether this node counts towards a majority, and can hold the FIX feeds. */
  public boolean votes() {
    return nodes.contains(self());
  }

  String self() {
    return address.toString();
  }

  int majority() {
    return nodes.size() / 2 + 1;
  }

  long silenceNs() {
    return silence.toNanos();
  }

  long timeoutNs() {
    return timeout.toNanos();
  }

  /** How long a promise of backing holds: the timeout, and time to log out after it. */
  long leaseNs() {
    return timeoutNs() * 3 / 2;
  }

  /** Whether Pekko, which writes an address as a URI, can send to this one. */
  static boolean isAddress(String text) {
    try {
      URI uri = new URI("pekko://" + text);
      return text.equals(uri.getHost() + ":" + uri.getPort());
    } catch (URISyntaxException e) {
      return false;
    }
  }

  static boolean isWildcard(Endpoint endpoint) {
    return endpoint.host().matches("0\\.0\\.0\\.0|[0:]+");
  }

  private static List<String> voters(Settings cluster) {
    Setting list =
        cluster.required("nodes", "[\"10.0.0.1:7710\", \"10.0.0.2:7710\", \"10.0.0.3:7710\"]");
    List<String> nodes = list.list(node -> reachable(node).toString()).stream().sorted().toList();
    if (Set.copyOf(nodes).size() < nodes.size()) {
      throw list.invalid("an address is listed twice");
    }
    if (nodes.size() < 3 || nodes.size() > MAX_VOTERS) {
      throw list.invalid(
          nodes.size() < 3
              ? "list at least three: of two nodes, neither can go on without the other"
              : "list at most nine: further nodes join and serve without being listed");
    }
    return nodes;
  }

  private static Endpoint reachable(Setting setting) {
    Endpoint endpoint = setting.endpoint();
    if (isWildcard(endpoint) || !isAddress(endpoint.toString())) {
      throw setting.invalid(
          "give an address, or a name without underscores, by which other nodes reach the node");
    }
    return new Endpoint(endpoint.host().toLowerCase(Locale.ROOT), endpoint.port());
  }

  private static String name(Setting setting) {
    if (!setting.text().matches("[\\w.:-]{1,64}")) {
      throw setting.invalid("name a node with up to 64 letters, digits, dots and hyphens");
    }
    return setting.text();
  }
}
