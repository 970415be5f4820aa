package dev.lonja.internal.capture;

/**
 * Something wrong in a file, after which reading goes on if it can.
 *
 * @param text one printable line, with no password in it
 */
public record Problem(Place place, Severity severity, String text) {
  /** Whether anything was lost. */
  public enum Severity {
    /** A message, a packet or the rest of the file could not be read. */
    ERROR,
    /** What a live feed would show as a warning, such as a request that the venue refused. */
    WARNING
  }

  @Override
  public String toString() {
    return place + ": " + (severity == Severity.WARNING ? "warning: " : "") + text;
  }
}
