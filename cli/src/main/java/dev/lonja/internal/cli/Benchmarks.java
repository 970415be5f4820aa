package dev.lonja.internal.cli;

import java.nio.file.Path;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What {@code lonja bench} runs. The benchmarks module provides it, so that no server carries JMH
 * or the rivals on its class path.
 */
public interface Benchmarks {
  /** The parts of the table, in its order. */
  enum Part {
    DECODE,
    LATENCY,
    PAUSE,
    RATE,
    FANOUT,
    THREADS,
    INSTRUMENTS,
    SUBSCRIBERS,
    HEAP,
    BURST,
    STORM,
    EVERYDAY,
    RECORDING,
    HISTORY
  }

  /**
   * What to measure, and for how long.
   *
   * @param types the feed types to take, in parts that take several
   * @param rate messages a second, in parts that have a fixed load
   * @param rateGiven if not, the storm searches for its own rate
   * @param plot where the latency plot goes
   */
  record Plan(
      Set<Part> parts,
      Set<String> types,
      int runs,
      int seconds,
      int warmUpSeconds,
      int instruments,
      int rate,
      boolean rateGiven,
      @Nullable Path plot) {}

  /** Throws if a server fails, or shows a wrong book. A missed target is only reported. */
  void run(Plan plan, Consumer<String> results, Consumer<String> progress) throws Exception;
}
