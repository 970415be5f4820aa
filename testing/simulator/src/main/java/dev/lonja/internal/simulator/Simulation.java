package dev.lonja.internal.simulator;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.simulator.market.Truth;
import dev.lonja.internal.simulator.oracle.Oracle;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The simulated venues on real loopback sockets, run by one thread of their own. Every method is
 * safe from any other thread, and returns once it has taken effect.
 *
 * <pre>{@code
 * try (Simulation sim = Simulation.start(new SimulationOptions().seed(7))) {
 *   Files.writeString(file, sim.configuration());   // start Lonja, and wait until it is LIVE
 *   long mark = sim.truth().tradeCount();
 *   sim.step(100_000);
 *   sim.kill(Service.MEFFGATE_1);
 *   sim.apply(venues -> venues.intra().bothLines(line -> line.loseMessages(10)));
 *   sim.apply(Fault.MEXFIX_GAP_FILLED::begin);
 *   sim.step(1_000);                                // compare with sim.truth().tradesFrom(mark)
 * }
 * }</pre>
 *
 * <p>The markets are open from the start, with full books and no trades, so a client of INTRA
 * always starts late and needs its snapshot. Each market begins a new day at its own midnight.
 */
public final class Simulation implements AutoCloseable {
  private final SimulationOptions options;
  private final Addresses addresses;
  private final Runner runner;

  private Simulation(SimulationOptions options, Addresses addresses, Runner runner) {
    this.options = options;
    this.addresses = addresses;
    this.runner = runner;
  }

  /**
   * Opens the ports and starts the venues.
   *
   * @throws IOException if a given port is taken; the message names it
   */
  public static Simulation start(SimulationOptions options) throws IOException {
    Sockets sockets = new Sockets();
    try {
      Addresses addresses = sockets.open(Addresses.of(options));
      Runner runner = new Runner(options, sockets);
      Thread thread = new Thread(runner, "lonja-simulator");
      thread.setDaemon(true);
      thread.start();
      return new Simulation(options, addresses, runner);
    } catch (IOException | RuntimeException e) {
      sockets.close();
      throw e;
    }
  }

  /**
   * A whole HOCON configuration with a feed for each venue, named by {@link Venue#feed}. It sets
   * nothing else, so lines such as {@code lonja.grpc.port = 0} can be appended.
   */
  public String configuration() {
    return configuration(1);
  }

  /** The same for a user from 1 to 9: servers that run at the same time need a user each. */
  public String configuration(int user) {
    return Configuration.of(options, addresses, user);
  }

  /** Where the venues are. Ports stay the same through a kill and a restart. */
  public Addresses addresses() {
    return addresses;
  }

  /** A new oracle, to which every trade from now on is owed. */
  public Oracle oracle() {
    return runner.venues().oracle();
  }

  /** What really happened. */
  public Truth truth() {
    return runner.venues().truth();
  }

  /**
   * Makes that many events. It waits for TCP clients that read slowly, and keeps to {@link
   * SimulationOptions#stepRate}. The last bytes may still be on their way when it returns.
   */
  public void step(int events) {
    if (events < 0) {
      throw new IllegalArgumentException("Cannot step backwards: " + events);
    }
    join(query(venues -> runner.step(events)));
  }

  /**
   * Sets how many events a second happen by themselves; 0 stills the markets. As at a real venue,
   * these wait for no client: one that falls 256 MB behind is cut off.
   */
  public void rate(int eventsPerSecond) {
    apply(venues -> runner.rate(eventsPerSecond));
  }

  /** Stops a venue: its connections are cut and its ports closed. Its market goes on. */
  public void kill(Venue venue) {
    apply(venues -> venues.kill(venue));
  }

  /** Stops one port, such as one of the two MEFFGate gateways. */
  public void kill(Service service) {
    apply(venues -> venues.endpoint(service).kill());
  }

  /** Starts a killed venue. FIX venues have kept their records; INTRA begins a new session. */
  public void restart(Venue venue) {
    apply(venues -> venues.restart(venue));
  }

  /** Opens a killed port again. */
  public void restart(Service service) {
    apply(venues -> venues.endpoint(service).restart());
  }

  /**
   * Acts on the venues, on their thread: a {@link Fault}, a fault of one part, a scripted trade.
   */
  public void apply(Consumer<Venues> action) {
    join(runner.submit(() -> action.accept(runner.venues())));
  }

  /** Reads from the venues, on their thread: {@code query(v -> v.mexFix().refusals())}. */
  public <T> T query(Function<Venues, T> question) {
    AtomicReference<T> answer = new AtomicReference<>();
    apply(venues -> answer.set(question.apply(venues)));
    return requireNonNull(answer.get());
  }

  /** Completes when the simulation has stopped: normally once closed, otherwise with the cause. */
  public CompletableFuture<Void> stopped() {
    return runner.stopped().copy();
  }

  /** Cuts every connection, closes the ports and ends the thread. */
  @Override
  public void close() {
    runner.stop();
    runner.stopped().exceptionally(failure -> null).join();
  }

  private void join(CompletableFuture<Void> result) {
    try {
      CompletableFuture.anyOf(result, runner.stopped()).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
    if (!result.isDone()) {
      throw new IllegalStateException("The simulation is closed");
    }
  }
}
