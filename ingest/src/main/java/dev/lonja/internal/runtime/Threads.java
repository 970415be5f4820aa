package dev.lonja.internal.runtime;

import dev.lonja.internal.settings.Settings;
import java.util.Optional;

/**
 * How many threads of their own the subscribers get. A wake-up of another thread costs about as
 * much as an update's whole way through the server, so a small machine does better with none.
 *
 * @param subscriberLoops 0 if the core thread sends to the subscribers itself
 */
public record Threads(int subscriberLoops) {
  public static final Threads SHARED = new Threads(0);

  private static final int CORES_FOR_DEDICATED = 4;
  private static final int MAX_AUTOMATIC_LOOPS = 8;

  /** The values of {@code threads.mode}. */
  public enum Mode {
    AUTO,
    SHARED,
    DEDICATED
  }

  /** Reads the {@code threads} block, for a machine with so many cores. */
  public static Threads read(Settings threads, int cores) {
    Mode mode =
        threads.optional("mode").map(setting -> setting.choice(Mode.class)).orElse(Mode.AUTO);
    Optional<Integer> loops =
        threads.optional("subscriber-loops").map(setting -> setting.integer(1, 256));
    if (mode == Mode.SHARED && loops.isPresent()) {
      throw threads.invalid(
          "subscriber-loops has no meaning with mode = shared: remove one of them");
    }
    if (mode == Mode.SHARED
        || (mode == Mode.AUTO && loops.isEmpty() && cores < CORES_FOR_DEDICATED)) {
      return SHARED;
    }
    // The core thread, the journal and the queries need the other cores.
    return new Threads(loops.orElse(Math.max(1, Math.min(MAX_AUTOMATIC_LOOPS, cores / 2))));
  }

  @Override
  public String toString() {
    return subscriberLoops == 0
        ? "shared"
        : "dedicated, with "
            + subscriberLoops
            + " subscriber loop"
            + (subscriberLoops == 1 ? "" : "s");
  }
}
