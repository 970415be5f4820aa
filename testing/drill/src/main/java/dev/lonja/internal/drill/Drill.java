package dev.lonja.internal.drill;

import dev.lonja.internal.simulator.SimulationOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** How the drill's venues and server are set up: as in production, but for shorter timers. */
public final class Drill {
  /** What the drill adds to the configuration that its simulation gives. */
  public static final String TIMERS =
      """
      lonja.failover.steady = 500ms
      lonja.feeds.mexder-intra.recovery-timeout = 1s
      lonja.feeds.mexder-fix.password-retry = 500ms
      """;

  /** How long a fault may take to be noticed, and books to come back. */
  public static final Duration PATIENCE = Duration.ofSeconds(30);

  /** The longest that the server may wait before it announces a loss. */
  public static final Duration LAST_WORD = Duration.ofSeconds(4);

  private Drill() {}

  /** All four venues, with markets that move only when they are told to. */
  public static SimulationOptions options(long seed) {
    return new SimulationOptions()
        .seed(seed)
        .fixHeartbeat(Duration.ofSeconds(1))
        .dataSilence(Duration.ofSeconds(3))
        .intraTimers(Duration.ofMillis(100), Duration.ofMillis(500));
  }

  /** The same with more instruments, whose catalog is repeated at 500 of them a second at most. */
  public static SimulationOptions options(long seed, int instruments) {
    return options(seed)
        .instruments(instruments)
        .catalogInterval(Duration.ofMillis(Math.max(500, 2L * instruments)));
  }

  /** Runs a trial some times over, or until it fails to recover. */
  public static Outcome run(Trial trial, int rounds, Stage stage, Duration patience) {
    List<Outcome> outcomes = new ArrayList<>();
    while (outcomes.size() < rounds && outcomes.stream().allMatch(Outcome::recovered)) {
      outcomes.add(trial.run(stage, patience));
    }
    return Outcome.of(outcomes);
  }
}
