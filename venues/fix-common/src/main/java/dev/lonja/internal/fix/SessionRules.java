package dev.lonja.internal.fix;

/**
 * The standard part of one connection's session: Logon, Heartbeat, Logout, our own numbers, and the
 * answers to a TestRequest and a ResendRequest. The order of what comes in is {@link Sequencer}'s.
 */
interface SessionRules {
  /** Sends a Logon with these fields added. */
  void logOn(FixBody fields, long nowNs);

  /** Answers the venue's Logon, TestRequest, ResendRequest or Logout. */
  void receive(FixMessage message, long nowNs);

  /**
   * Sends what is due.
   *
   * @param heard whether any message has come since the last tick
   * @return false if the venue has been silent for too long
   */
  boolean tick(boolean heard, long nowNs);

  void send(FixBody message, long nowNs);

  /** Sends a Logout; the text may be empty. */
  void logOut(String text, long nowNs);
}
