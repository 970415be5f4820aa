package dev.lonja.internal.fanout;

import dev.lonja.internal.settings.Settings;

/**
 * How much the hub will hold.
 *
 * @param subscribers open streams
 * @param facts recent facts kept for those who resume, and for each slow reader
 */
public record HubLimits(int subscribers, int facts) {
  public static final HubLimits DEFAULT = new HubLimits(10_000, 65_536);

  /** Reads the {@code limits} block. */
  public static HubLimits read(Settings limits) {
    return new HubLimits(
        limits
            .optional("subscribers")
            .map(s -> s.integer(1, 1_000_000))
            .orElse(DEFAULT.subscribers),
        limits.optional("facts").map(s -> s.integer(100, 100_000_000)).orElse(DEFAULT.facts));
  }
}
