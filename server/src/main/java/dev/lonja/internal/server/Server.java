package dev.lonja.internal.server;

import dev.lonja.internal.access.Gate;
import dev.lonja.internal.cluster.ClusterNode;
import dev.lonja.internal.cross.Cross;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.feed.FeedConfig;
import dev.lonja.internal.grpc.GrpcServer;
import dev.lonja.internal.history.History;
import dev.lonja.internal.ingest.Loop;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.ingest.StateStore;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.monitor.Monitor;
import dev.lonja.internal.runtime.Aggregator;
import dev.lonja.internal.runtime.Threads;
import dev.lonja.internal.settings.Endpoint;
import java.io.IOException;
import java.security.SecureRandom;
import java.security.Security;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running Lonja: what {@code lonja serve} starts. */
public final class Server implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("server");

  /** What has been started, to be closed in the reverse order. */
  private final Deque<AutoCloseable> parts;

  private final Aggregator aggregator;
  private final Gate gate;
  private final Endpoint grpcEndpoint;
  private final WebPort web;
  private final Reloader reloader;

  /** Everything that can fail comes before the first feed starts, so a failure costs no logon. */
  private Server(ServerConfig config, NameLookup names, Deque<AutoCloseable> parts)
      throws IOException {
    this.parts = parts;
    DataDir dataDir = closeFirst(DataDir.open(config.dataDir()));
    Map<FeedConfig, StateStore> states = new LinkedHashMap<>();
    for (FeedConfig feed : config.feeds()) {
      states.put(feed, dataDir.stateOf(feed.name()));
    }
    Loop loop = closeFirst(new Loop());
    Journal journal = Recording.journalOf(config);
    int run = RunCounter.next(dataDir.path(), config.journal().enabled() ? journal.lastRun() : 0);
    Hub hub =
        new Hub(
            new SecureRandom().nextLong(),
            config.limits(),
            EventLog.offHeap(run, config.limits().facts()));
    Monitor monitor = new Monitor(hub, loop::nowNs, loop::arrivedNs);
    long startNs = Times.of(Instant.now());
    Recording recording = closeFirst(new Recording(config, journal, loop, hub, startNs));
    Cross.configure(hub, config.cross(), startNs);
    aggregator = closeFirst(new Aggregator(loop, config.engine(), hub, recording.tap()));
    History history = closeFirst(recording.start(aggregator));
    ClusterNode cluster =
        config.cluster() == null
            ? null
            : closeFirst(new ClusterNode(config.cluster(), loop, aggregator, names, states));
    if (cluster != null) {
      aggregator.place(cluster);
    }
    gate = new Gate(config.access(), config.cross().marketsBehind());
    web = closeFirst(new WebPort(config.sites(), gate, monitor, aggregator, recording));
    web.listen(config.http());
    GrpcServer grpc = listen(config.grpc(), loop, config.threads(), history, gate);
    // The feeds are handed over while the actors still run, and streams are ended with their
    // reason before the port closes under them.
    Stream.of(grpc, history, aggregator, cluster)
        .filter(Objects::nonNull)
        .forEach(this::closeFirst);
    closeFirst(grpc::stopAdvertising);
    closeFirst(monitor::stopAdvertising);
    grpcEndpoint = new Endpoint(config.grpc().host(), grpc.port());
    reloader =
        new Reloader(config, new Reloader.Parts(dataDir, aggregator, recording, gate, names));
    LOG.info("serving gRPC on {}", grpcEndpoint);
    LOG.info("the threads are {}", config.threads());
    LOG.info("serving the console and the metrics on {}", web.url());
    if (cluster == null) {
      states.forEach(
          (feed, state) -> aggregator.startFeed(feed, state, names, recording.earlierRunOf(feed)));
    } else {
      cluster.start(recording::earlierRunOf);
    }
  }

  /** Starts serving, or throws with a message that says what to do. */
  public static Server start(ServerConfig config) throws IOException {
    // A venue's name must be looked up anew at each try, and the JVM would cache it.
    Security.setProperty("networkaddress.cache.ttl", "0");
    Security.setProperty("networkaddress.cache.negative.ttl", "0");
    return start(config, NameLookup.SYSTEM);
  }

  public static Server start(ServerConfig config, NameLookup names) throws IOException {
    Deque<AutoCloseable> parts = new ArrayDeque<>();
    try {
      return new Server(config, names, parts);
    } catch (IOException | RuntimeException e) {
      closeAll(parts);
      throw e;
    }
  }

  /**
   * Takes what can be taken of another configuration, and returns once its feeds have started. A
   * {@code SettingsException} or an {@code IOException} from a running server has changed nothing.
   */
  public synchronized Changes reload(ServerConfig next) throws IOException, InterruptedException {
    return reloader.reload(next);
  }

  public Endpoint grpcEndpoint() {
    return grpcEndpoint;
  }

  public WebPort web() {
    return web;
  }

  public Gate gate() {
    return gate;
  }

  public Aggregator aggregator() {
    return aggregator;
  }

  /**
   * Completes when the server has stopped: by {@link #close}, or else through a fault of its own.
   */
  public CompletionStage<?> whenStopped() {
    return aggregator.whenStopped();
  }

  /** Logs out of the venues, and ends every stream with {@code UNAVAILABLE}. */
  @Override
  public synchronized void close() {
    closeAll(parts);
  }

  private GrpcServer listen(
      Listener listener, Loop loop, Threads threads, History history, Gate gate)
      throws IOException {
    try {
      return new GrpcServer(listener.address(), loop, threads, aggregator, history, gate);
    } catch (IOException e) {
      throw listener.cannotListen(e);
    }
  }

  /** Has a part closed before all that have been named so far. */
  private <T extends AutoCloseable> T closeFirst(T part) {
    parts.remove(part);
    parts.push(part);
    return part;
  }

  private static void closeAll(Deque<AutoCloseable> parts) {
    while (!parts.isEmpty()) {
      try {
        parts.pop().close();
      } catch (Exception e) {
        LOG.warn("a part did not stop cleanly: {}", e.toString());
      }
    }
  }
}
