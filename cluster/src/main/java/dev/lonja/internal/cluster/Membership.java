package dev.lonja.internal.cluster;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.lonja.internal.runtime.Member;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.actor.ActorSelection;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.AddressFromURIString;
import org.apache.pekko.actor.BootstrapSetup;
import org.apache.pekko.actor.CoordinatedShutdown;
import org.apache.pekko.actor.Props;
import org.apache.pekko.actor.setup.ActorSystemSetup;
import org.apache.pekko.cluster.Cluster;
import org.apache.pekko.cluster.singleton.ClusterSingletonManager;
import org.apache.pekko.cluster.singleton.ClusterSingletonManagerSettings;
import org.apache.pekko.remote.artery.tcp.SSLEngineProviderSetup;

/**
 * One membership of Pekko Cluster: an actor system with threads of its own, which carries the node
 * messages and hosts the singleton. A member that has been removed can never return, so a node that
 * was cut off makes a new one.
 */
final class Membership {
  /** What a membership tells its node, on Pekko's threads. */
  interface Listener {
    void onMessage(Message message);

    void onView(Map<String, Member.State> members);

    void onElected();

    void onDismissed(Runnable done);
  }

  private static final String SYSTEM = "lonja";

  /**
   * Every release must use this name, or a node could not tell another release why it is refused.
   */
  private static final String INBOX = "post";

  private static final String VOTER = "voter";
  private static final int MAX_ROUTES = 1024;

  private final ActorSystem system;
  private final Map<String, ActorSelection> routes = new HashMap<>();

  /** Binds the node's port. It blocks, and throws if that cannot be done. */
  Membership(ClusterConfig config, Listener listener) {
    ActorSystemSetup setup = ActorSystemSetup.create(BootstrapSetup.create(settings(config)));
    NodeTls tls = config.tls();
    if (tls != null) {
      setup = setup.withSetup(SSLEngineProviderSetup.create(unused -> new TlsEngines(tls)));
    }
    system = ActorSystem.create(SYSTEM, setup);
    system.actorOf(Props.create(ClusterInbox.class, () -> new ClusterInbox(listener)), INBOX);
    if (config.votes()) {
      system.actorOf(
          ClusterSingletonManager.props(
              Props.create(Leader.class, () -> new Leader(listener)),
              Leader.Signal.RESIGN,
              ClusterSingletonManagerSettings.create(system).withRole(VOTER)),
          "holder");
    }
  }

  /** For one thread only. It does not block. */
  void send(String node, Message message) {
    if (routes.size() > MAX_ROUTES) {
      routes.clear();
    }
    routes
        .computeIfAbsent(node, unused -> system.actorSelection(addressOf(node) + "/user/" + INBOX))
        .tell(message, ActorRef.noSender());
  }

  void join(String node) {
    Cluster.get(system).join(addressOf(node));
  }

  /** Hands the singleton over, leaves the cluster, and ends. */
  void leave() {
    CoordinatedShutdown.get(system).runAll(CoordinatedShutdown.clusterLeavingReason());
  }

  /** Ends without a word to the others. */
  void abandon() {
    system.terminate();
  }

  CompletableFuture<?> whenEnded() {
    return system.getWhenTerminated().toCompletableFuture();
  }

  private static Address addressOf(String node) {
    return AddressFromURIString.parse("pekko://" + SYSTEM + "@" + node);
  }

  private static Config settings(ClusterConfig config) {
    String self = config.self();
    Duration timeout = config.timeout();
    boolean oneInterface = !ClusterConfig.isWildcard(config.bind());
    Map<String, Object> artery =
        Map.of(
            "canonical.hostname", self.substring(0, self.lastIndexOf(':')),
            "canonical.port", config.address().port(),
            "bind.hostname", config.bind().host(),
            "bind.port", config.bind().port(),
            "transport", config.tls() == null ? "tcp" : "tls-tcp",
            "advanced.tcp.outbound-client-hostname", oneInterface ? config.bind().host() : "");
    Map<String, Object> cluster =
        Map.of(
            "roles",
            config.votes() ? List.of(VOTER) : List.of(),
            "failure-detector.acceptable-heartbeat-pause",
            timeout.dividedBy(2),
            "failure-detector.expected-response-after",
            timeout.dividedBy(2),
            "split-brain-resolver.stable-after",
            timeout,
            "split-brain-resolver.static-quorum.role",
            VOTER,
            "split-brain-resolver.static-quorum.quorum-size",
            config.majority());
    return ConfigFactory.parseMap(artery)
        .atPath("pekko.remote.artery")
        .withFallback(ConfigFactory.parseMap(cluster).atPath("pekko.cluster"))
        .withFallback(ConfigFactory.parseResources(Membership.class, "pekko.conf"))
        .withFallback(ConfigFactory.defaultReference());
  }
}
