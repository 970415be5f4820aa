package dev.lonja.internal.fix;

import java.time.Duration;

/**
 * The session rules in which venues differ.
 *
 * @param beginString tag 8; for {@code FIXT.1.1} the Logon also carries {@code 1137=9}
 * @param logonSpacing the least time between two logons
 */
public record FixProtocol(String beginString, Numbering numbering, Duration logonSpacing) {
  /** When sequence numbers start again at 1, and what a gap in them leads to. */
  public enum Numbering {
    /** On each connection, without saying so. A gap leads to a new connection. */
    PER_CONNECTION,
    /** On each connection, with {@code 141=Y}. A gap leads to a ResendRequest. */
    RESET_ON_LOGON,
    /** On each trading day. They are stored, and a gap leads to a ResendRequest. */
    DAILY,
    /** Never. They are stored, and a gap leads to a ResendRequest. */
    CONTINUOUS;

    boolean isStored() {
      return this == DAILY || this == CONTINUOUS;
    }
  }
}
