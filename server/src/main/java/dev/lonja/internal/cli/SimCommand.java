package dev.lonja.internal.cli;

import dev.lonja.internal.simulator.Service;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.wire.Channel;
import java.io.IOException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Run the simulated venues alone, and print a configuration that reads them.",
    footer = {
      "",
      "Example, in two terminals:",
      "  lonja sim > sim.conf",
      "  lonja serve --config sim.conf"
    })
final class SimCommand implements Subcommand {
  private static final int MAX_INSTRUMENTS = 500_000;
  private static final int LAST_FIRST_PORT = 65_500;

  @Mixin MarketOptions market = new MarketOptions();

  @Option(
      names = "--venue",
      paramLabel = "TYPE",
      split = ",",
      description = "Only these of intra, mexfix, meffgate and fix42.")
  Set<Venue> venues = EnumSet.allOf(Venue.class);

  @Option(
      names = "--instruments",
      paramLabel = "N",
      description = "Instruments on each of MexDer and MEFF (default and least: 13).")
  int instruments;

  @Option(
      names = "--port",
      paramLabel = "N",
      description =
          "The first of nine ports in a row; 0 is any free ones (default: TCP from 9801 and UDP"
              + " from 12121, or free ones if those are taken).")
  @Nullable Integer firstPort;

  @Override
  public void run(Terminal terminal) throws IOException {
    SimulationOptions options =
        market
            .read()
            .venues(venues)
            .instruments(Arguments.within("--instruments", instruments, 0, MAX_INSTRUMENTS));
    choosePorts(options, terminal);
    terminal.stop().listen(ServeCommand.GRACE);
    try (Simulation simulation = Simulation.start(options)) {
      terminal.print(
          (simulation.configuration() + DemoInstruments.configuration(venues)).lines().toList());
      terminal.flush();
      terminal.tell("The simulated venues are running; Ctrl-C stops them.");
      CompletableFuture<Void> stopped = simulation.stopped();
      terminal.stop().awaitOr(stopped);
      if (stopped.isDone()) {
        stopped.join();
      }
    }
  }

  private void choosePorts(SimulationOptions options, Terminal terminal) {
    if (firstPort == null) {
      if (Arrays.stream(Service.values()).allMatch(each -> Ports.isFree(each.standardPort()))) {
        options.standardPorts();
      } else {
        terminal.tell("The usual ports are taken, so free ones are used.");
      }
    } else if (firstPort != 0) {
      int port = Arguments.within("--port", firstPort, 0, LAST_FIRST_PORT);
      for (Service service : Service.values()) {
        options.port(service, port++);
      }
      for (Channel channel : Channel.values()) {
        options.port(channel, port++);
      }
    }
  }
}
