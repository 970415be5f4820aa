package dev.lonja.internal.cli;

import dev.lonja.internal.simulator.Service;
import dev.lonja.internal.simulator.Simulation;
import dev.lonja.internal.simulator.SimulationOptions;
import dev.lonja.internal.simulator.Venue;
import dev.lonja.internal.simulator.reading.Reading;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Channel;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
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
  private static final int MAX_OFFSET_SECONDS = 86_400;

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

  @Option(
      names = "--readings",
      paramLabel = "LIST",
      description =
          "Play these readings of the specifications: names or globs, such as 'intra-*'. A minus"
              + " before a name leaves it out (default: none).")
  String readings = "";

  @Option(
      names = "--list-readings",
      description = "Only print each reading's name, and the question that it answers with yes.")
  boolean listReadings;

  @Option(
      names = "--clock-ahead",
      paramLabel = "TYPE=SECONDS",
      split = ",",
      description = "Set a venue's clock wrong; a negative number puts it behind.")
  Map<Venue, Integer> clocks = new EnumMap<>(Venue.class);

  @Override
  public void run(Terminal terminal) throws IOException {
    if (listReadings) {
      list(terminal);
      return;
    }
    SimulationOptions options =
        market
            .read()
            .venues(venues)
            .instruments(Arguments.within("--instruments", instruments, 0, MAX_INSTRUMENTS));
    options.readings(chosenReadings());
    clocks.forEach(
        (venue, seconds) ->
            options.clockAhead(
                venue,
                Duration.ofSeconds(
                    Arguments.within(
                        "--clock-ahead", seconds, -MAX_OFFSET_SECONDS, MAX_OFFSET_SECONDS))));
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

  private void list(Terminal terminal) {
    List<Reading> known =
        venues.stream().sorted().flatMap(venue -> venue.readings().stream()).distinct().toList();
    int width = known.stream().mapToInt(reading -> reading.id().length()).max().orElse(0);
    for (Reading reading : known) {
      String id = reading.id();
      terminal.print(id + " ".repeat(width - id.length() + 2) + reading.question());
    }
  }

  private Readings chosenReadings() {
    try {
      return Readings.NONE.changed(readings, Venue.allReadings());
    } catch (IllegalArgumentException e) {
      throw Failure.usage("--readings: " + e.getMessage());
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
