package dev.lonja.internal.cli;

import dev.lonja.client.LonjaClient;
import dev.lonja.client.Subscription;
import dev.lonja.internal.logging.Logging;
import dev.lonja.internal.output.Overview;
import dev.lonja.internal.simulator.SimulationOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;

/**
 * Goes once through what users wait for, on free loopback ports. The launcher notes the classes
 * that this loads and archives them, so that later starts need not read them from the jars.
 */
public final class Training {
  private static final Duration LONGEST = Duration.ofSeconds(10);

  private Training() {}

  public static void main(String[] args) throws IOException {
    Main.trimLibraries();
    Terminal.ofProcess();
    Logging.setVerbose(false);
    try (Demo demo = Demo.start(new SimulationOptions().rate(500), 0, 0);
        LonjaClient client = LonjaClient.connect(demo.target());
        Subscription events = client.subscribe()) {
      Overview overview = new Overview();
      long endNs = System.nanoTime() + LONGEST.toNanos();
      while (!overview.isWhollyLive() && System.nanoTime() - endNs < 0) {
        events.poll(LONGEST).ifPresent(response -> response.getEventsList().forEach(overview::add));
      }
      for (String command : new String[] {"book *", "book * --json", "instruments", "status"}) {
        OutputStream nowhere = OutputStream.nullOutputStream();
        Cli.run(
            new Terminal(nowhere, nowhere, false, Stop.byRequest()),
            (command + " --target " + demo.target()).split(" ", -1));
      }
    }
    System.exit(0);
  }
}
