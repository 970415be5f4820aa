package dev.lonja.internal.simulator.fix;

/** What a venue does for one logged-on client, above the session level. */
public interface Application {
  /** Adds the venue's own fields to its Logon. */
  default void describe(Body logon) {}

  /** The Logon has been answered. */
  default void loggedOn() {}

  /** Time has passed. */
  default void tick() {}

  /** A well-formed application message, in sequence. */
  void handle(Request request);
}
