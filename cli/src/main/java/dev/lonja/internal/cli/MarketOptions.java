package dev.lonja.internal.cli;

import dev.lonja.internal.simulator.SimulationOptions;
import picocli.CommandLine.Option;

/** The options of the commands that run simulated markets. */
final class MarketOptions {
  private static final int MAX_RATE = 1_000_000;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The same seed gives the same market on the same day (default: 1).")
  long seed = 1;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Events a second, over all markets (default: 200).")
  int rate = 200;

  SimulationOptions read() {
    return new SimulationOptions().seed(seed).rate(Arguments.within("--rate", rate, 0, MAX_RATE));
  }
}
