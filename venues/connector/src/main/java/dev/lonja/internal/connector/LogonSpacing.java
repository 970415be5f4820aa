package dev.lonja.internal.connector;

import dev.lonja.internal.model.Times;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;

/**
 * A venue's rule that the logons of one member, over all of its feeds, keep some time apart.
 *
 * <p>A link that would break the rule is closed by the host before it is opened, with a cause that
 * says when to ask again. So connectors share no state, and a journal holds all that a rerun needs.
 *
 * @param member equal for all the feeds that share the rule
 */
public record LogonSpacing(String member, Duration least) {
  private static final String WAIT = "waiting for the turn of this member's next logon, until ";

  /** The cause with which a host turns a link away. */
  public static String waitUntil(long timeNs) {
    return WAIT + Times.toInstant(timeNs);
  }

  /** When to ask again; {@link Times#NONE} if the link ended for another cause. */
  public static long turnNs(String cause) {
    try {
      return cause.startsWith(WAIT)
          ? Times.of(Instant.parse(cause.substring(WAIT.length())))
          : Times.NONE;
    } catch (DateTimeParseException e) {
      return Times.NONE;
    }
  }
}
