package dev.lonja.internal.drill;

import static dev.lonja.internal.simulator.Venue.INTRA;
import static dev.lonja.internal.simulator.Venue.MEXFIX;
import static java.util.Objects.requireNonNull;

import dev.lonja.client.LonjaClient;
import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.Venue;
import dev.lonja.internal.ingest.NameLookup;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Service;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venues;
import dev.lonja.v1.Event;
import dev.lonja.v1.OperateFeedRequest;
import dev.lonja.v1.OperationsServiceGrpc;
import dev.lonja.v1.SubscribeResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Simulated venues, a real server and a judged gRPC client, on free loopback ports and a temporary
 * folder. One thread drives it; the client reads on another.
 *
 * <pre>{@code
 * try (Rig rig = Rig.start(new SimulationOptions().venues(Venue.MEFFGATE), "")) {
 *   rig.simulation().step(1_000);
 *   boolean right = rig.settle(Rig.PATIENCE) && rig.judge().score().isClean();
 * }
 * }</pre>
 */
public final class Rig implements Stage, AutoCloseable {
  /** Long enough for anything that is going to happen, on a busy machine. */
  public static final Duration PATIENCE = Duration.ofSeconds(90);

  /** Generous, since threads stall on a real machine. The virtual clock allows milliseconds. */
  private static final Duration ALLOWANCE = Duration.ofSeconds(1);

  private static final long TICK_NS = 5 * Times.MILLISECOND;

  /** Only the rig can resolve it. */
  private static final String MEXFIX_HOST = "mexfix.invalid";

  private final Simulation simulation;
  private final Path folder;
  private final String configuration;
  private final List<Venue> connectors;
  private final Judge judge;
  private final List<Consumer<Event>> listeners = new CopyOnWriteArrayList<>();
  private volatile boolean resolving = true;
  private int grpcPort;
  private @Nullable Server server;
  private @Nullable LonjaClient client;
  private @Nullable BareStream stream;

  private Rig(Simulation simulation, Path folder, String extra, List<Venue> connectors) {
    this.simulation = simulation;
    this.folder = folder;
    this.connectors = connectors;
    configuration = simulation.configuration() + "lonja.http.port = 0\n" + extra + "\n";
    judge = new Judge(simulation.oracle(), ALLOWANCE);
  }

  /**
   * Starts everything, and returns once every feed and book is live. Leave the options' rate at 0
   * if trades are to be judged: those made before a feed is first live are history to it.
   *
   * @param extra HOCON to add to the simulation's, such as {@code lonja.failover.steady = 1s}
   */
  public static Rig start(SimulationOptions options, String extra) throws IOException {
    return start(Simulation.start(options), extra, Venue.installed());
  }

  /** The same for {@link Trials}: with the drill's timers, these connectors, and MexFix by name. */
  public static Rig ofDrill(SimulationOptions options, String extra, List<Venue> connectors)
      throws IOException {
    Simulation simulation = Simulation.start(options);
    String named =
        "lonja.feeds.%s.endpoints = [\"%s:%s\"]%n"
            .formatted(
                MEXFIX.feed(), MEXFIX_HOST, simulation.addresses().of(Service.MEXFIX).getPort());
    return start(simulation, Drill.TIMERS + named + extra, connectors);
  }

  private static Rig start(Simulation simulation, String extra, List<Venue> connectors)
      throws IOException {
    Rig rig = new Rig(simulation, Files.createTempDirectory("lonja-drill"), extra, connectors);
    try {
      rig.open();
      return rig;
    } catch (IOException | RuntimeException e) {
      rig.close();
      throw e;
    }
  }

  public Simulation simulation() {
    return simulation;
  }

  public Server server() {
    return requireNonNull(server);
  }

  /** A client for calls and streams of your own. */
  public LonjaClient client() {
    return requireNonNull(client);
  }

  /** The server's address, as {@code --target} takes it. */
  public String target() {
    return server().grpcEndpoint().toString();
  }

  /** The folder of {@code lonja.conf}, and of the server's {@code data}. */
  public Path folder() {
    return folder;
  }

  /** Hands each later event to the listener, on the client's thread, before the judge sees it. */
  public void listen(Consumer<Event> listener) {
    listeners.add(listener);
  }

  @Override
  public Judge judge() {
    return judge;
  }

  @Override
  public long nowNs() {
    return Times.of(Instant.now());
  }

  @Override
  public void tick() {
    requireNonNull(stream).check();
    judge.expect(simulation.query(Venues::evidence), nowNs());
    LockSupport.parkNanos(TICK_NS);
  }

  @Override
  public void apply(Consumer<Venues> action) {
    simulation.apply(action);
  }

  @Override
  public void rate(int eventsPerSecond) {
    simulation.rate(eventsPerSecond);
  }

  @Override
  public void operate(OperateFeedRequest request) {
    client().call(channel -> OperationsServiceGrpc.newBlockingStub(channel).operateFeed(request));
  }

  @Override
  public void reschedule(String calendars) {
    try {
      server().reload(configure(calendars));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the reload was interrupted", e);
    }
  }

  @Override
  public void resolveNames(boolean resolve) {
    resolving = resolve;
  }

  @Override
  public void restart() {
    long streams = judge.streams();
    unsubscribe();
    judge.lostServer(nowNs());
    server().close();
    try {
      serve(server().grpcEndpoint().port());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    subscribe();
    await(PATIENCE, () -> judge.streams() > streams);
  }

  @Override
  public void close() throws IOException {
    unsubscribe();
    if (client != null) {
      client.close();
    }
    if (server != null) {
      server.close();
    }
    simulation.close();
    try (Stream<Path> tree = Files.walk(folder)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }

  private void open() throws IOException {
    boolean midSession = simulation.truth().tradeCount() > 0;
    apply(venues -> venues.intra().bothLines(line -> line.down(!midSession)));
    serve(0);
    client = LonjaClient.builder(List.of(target())).timeout(PATIENCE).build();
    subscribe();
    if (!midSession) {
      openIntra();
    }
    long books = simulation.truth().instruments().size();
    if (!await(
        PATIENCE,
        () ->
            judge.isAllLive()
                && judge.feeds().keySet().stream().mapToLong(judge::booksFrom).sum() >= books)) {
      throw new IOException(
          "the simulated feeds did not all become live: " + judge.describeFeeds());
    }
  }

  /** INTRA is heard from the first message of a session, so that it knows the day's volumes. */
  private void openIntra() {
    if (simulation.addresses().channels().isEmpty()) {
      return;
    }
    Counter heard = server().aggregator().counters(INTRA.feed()).named("catalog_line_a_packets");
    await(Duration.ofSeconds(10), () -> heard.get() > 0);
    apply(
        venues -> {
          venues.intra().bothLines(line -> line.down(false));
          venues.intra().newSession();
        });
  }

  private void serve(int port) throws IOException {
    grpcPort = port;
    server = Server.start(configure(""), this::lookUp);
  }

  private ServerConfig configure(String extra) throws IOException {
    String text = configuration + extra + "\nlonja.grpc.port = " + grpcPort + "\n";
    return ServerConfig.read(
        ConfigFile.load(Files.writeString(folder.resolve("lonja.conf"), text)), connectors);
  }

  private InetAddress lookUp(String host) throws UnknownHostException {
    if (!host.equals(MEXFIX_HOST)) {
      return NameLookup.SYSTEM.find(host);
    }
    if (!resolving) {
      throw new UnknownHostException(host);
    }
    return simulation.addresses().of(Service.MEXFIX).getAddress();
  }

  private void subscribe() {
    stream = new BareStream(target(), this::accept);
  }

  private void accept(SubscribeResponse response, long timeNs) {
    listeners.forEach(response.getEventsList()::forEach);
    judge.accept(response, timeNs);
  }

  private void unsubscribe() {
    if (stream != null) {
      stream.close();
    }
  }
}
