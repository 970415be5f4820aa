package dev.lonja.internal.simulator.fix;

/** What a venue does for one logged-on client, above the session level. */
public interface Application {
  /** Adds the venue's own fields to its Logon. */
  default void describe(Body logon) {}

  /** The Logon has been answered. */
  default void loggedOn() {}

  /** Whether one of the venue's own readings calls for a reset on the live connection. */
  default boolean wantsReset() {
    return false;
  }

  /** The venue has started the numbers again on the live connection. */
  default void numbersReset() {}

  /** Time has passed. */
  default void tick() {}

  /** A well-formed application message, in sequence. */
  void handle(Request request);
}
