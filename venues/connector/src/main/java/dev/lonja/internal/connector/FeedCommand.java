package dev.lonja.internal.connector;

/**
 * What an operator asks of a feed.
 *
 * @param nextOutgoing for {@code SET_SEQUENCE}, the number of our next message; 0 to leave it
 * @param nextIncoming for {@code SET_SEQUENCE}, the number of the venue's next; 0 to leave it
 */
public record FeedCommand(Action action, long nextOutgoing, long nextIncoming) {
  /** The commands. */
  public enum Action {
    /** Disconnect, and stay so across restarts. */
    STOP,
    START,
    /** Drop the connections and make them again, keeping what can be resumed. */
    RECONNECT,
    /** Distrust every book and fetch the current state again. */
    RESYNC,
    /** Set the FIX sequence numbers. */
    SET_SEQUENCE,
    /** Forget the point from which the feed would resume. */
    DROP_RESUME_POINT
  }

  public static FeedCommand of(Action action) {
    return new FeedCommand(action, 0, 0);
  }
}
