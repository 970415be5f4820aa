package dev.lonja.internal.bench.load;

/**
 * When each message is due, whatever becomes of those before it. The times are those of {@link
 * System#nanoTime}, which all processes of a machine share.
 *
 * @param rate messages a second
 */
public record Schedule(long startNs, int rate, long messages, Pace pace) {
  /** How the venue keeps time. */
  public enum Pace {
    /** It spins until each message is due, and sends it alone. This takes a core. */
    EXACT,
    /** It sleeps, and sends together what has come due meanwhile, as a busy venue does. */
    PACKED
  }

  public long dueNs(long message) {
    return startNs + message * 1_000_000_000L / rate;
  }
}
