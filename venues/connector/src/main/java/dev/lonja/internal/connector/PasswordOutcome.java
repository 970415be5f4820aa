package dev.lonja.internal.connector;

/**
 * How a request for a new password ended.
 *
 * @param text what happened, with no password in it
 */
public record PasswordOutcome(Result result, String text) {
  /** Which password is valid now. */
  public enum Result {
    CHANGED,
    UNCHANGED,
    /** The venue was asked but did not answer, so either may be. */
    UNKNOWN
  }
}
