package dev.lonja.internal.cli;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.console.Console;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.server.ConfigFile;
import dev.lonja.internal.server.Server;
import dev.lonja.internal.server.ServerConfig;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.market.Mic;
import dev.lonja.internal.simulator.market.SimulatedContract;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * Simulated venues and a real server that reads them, with its data in a temporary folder. INTRA
 * carries no options here, so that each of the three protocols is the source of some books.
 */
record Demo(Simulation simulation, Server server, Scratch folder) implements AutoCloseable {
  private static final Set<Venue> CARRIED = EnumSet.of(Venue.INTRA, Venue.MEXFIX, Venue.MEFFGATE);

  /** A port of 0 is any free one. */
  static Demo start(SimulationOptions options, int grpcPort, int httpPort) throws IOException {
    Simulation simulation = simulate(options);
    Scratch folder = Scratch.create("demo");
    try {
      String ports = "lonja.grpc.port = " + grpcPort + "\nlonja.http.port = " + httpPort + "\n";
      Path file =
          Files.writeString(folder.path().resolve("demo.conf"), configuration(simulation) + ports);
      Server server = Server.start(ServerConfig.read(ConfigFile.load(file)));
      ((Console) server.web().site()).offer(DemoLevers.of(simulation));
      awaitListening(server);
      openIntra(simulation);
      return new Demo(simulation, server, folder);
    } catch (IOException | RuntimeException e) {
      simulation.close();
      folder.close();
      throw e;
    }
  }

  /** INTRA is silent until {@link #openIntra}. */
  static Simulation simulate(SimulationOptions options) throws IOException {
    Simulation simulation = Simulation.start(options.venues(CARRIED));
    simulation.apply(venues -> venues.intra().bothLines(line -> line.down(true)));
    simulation.apply(venues -> venues.intra().catalog().leaveOut(SimulatedContract::isOption));
    // MexFix cannot say which trade was cancelled, so each would be a gap among the failovers.
    simulation.apply(venues -> venues.market(Mic.XEMD).cancellations(false));
    return simulation;
  }

  static String configuration(Simulation simulation) {
    return simulation.configuration() + DemoInstruments.configuration(CARRIED);
  }

  /** The server's address, as {@code --target} takes it. */
  String target() {
    return server.grpcEndpoint().toString();
  }

  @Override
  public void close() {
    server.close();
    simulation.close();
    folder.close();
  }

  private static void awaitListening(Server server) {
    Counter heard =
        server.aggregator().counters(Venue.INTRA.feed()).named("catalog_line_a_packets");
    for (int waits = 0; waits < 1000 && heard.get() == 0; waits++) {
      LockSupport.parkNanos(10 * Times.MILLISECOND);
    }
  }

  /** Begins INTRA's session. Only a server that listens by then can know the day's volumes. */
  static void openIntra(Simulation simulation) {
    simulation.apply(
        venues -> {
          venues.intra().bothLines(line -> line.down(false));
          venues.intra().newSession();
        });
  }
}
