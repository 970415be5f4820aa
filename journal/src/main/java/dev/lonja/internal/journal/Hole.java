package dev.lonja.internal.journal;

/**
 * A range of time that the journal lacks.
 *
 * @param reason for people to read; programs go by the kind
 */
public record Hole(long fromNs, long toNs, String reason, Kind kind) {
  /** What happened in a hole. */
  public enum Kind {
    /** No server ran, so nothing was published that could be missing. */
    STOPPED,
    /** What a server published is missing. */
    LOST,
    /** What a server published is missing, and for the rest of the time no server ran. */
    LOST_THEN_STOPPED
  }

  static Hole lost(long fromNs, long toNs, String reason) {
    return new Hole(fromNs, toNs, reason, Kind.LOST);
  }

  /** Whether something that was published may be missing. */
  public boolean lossy() {
    return kind != Kind.STOPPED;
  }

  Hole until(long timeNs) {
    return new Hole(fromNs, timeNs, reason, kind);
  }
}
