package dev.lonja.internal.model;

/** Why a book or a feed is in its state, or why something was missed. */
public record Reason(Code code, String text) {
  /** The part of a reason that programs act on. */
  public enum Code {
    /** No connection has been made yet. */
    CONNECTING,
    /** The connection was lost or could not be made. */
    DISCONNECTED,
    /** The venue refused the logon or logged us out. */
    LOGON_REFUSED,
    /** The venue refused a subscription or a recovery request. */
    REQUEST_REFUSED,
    /** Nothing, or no data, has come for too long. */
    SILENCE,
    /** Messages were lost. */
    SEQUENCE_GAP,
    /** The venue started a new session or trading day. */
    NEW_SESSION,
    /** A message was refused as malformed. */
    BAD_MESSAGE,
    /** The venue has yet to send the whole of the current state. */
    AWAITING_REFRESH,
    /** The gateway says that it has lost its own link to the exchange. */
    VENUE_LINK_DOWN,
    /** Outside trading hours. */
    MARKET_CLOSED,
    /** An operator's command. */
    OPERATOR,
    /** Lonja is stopping. */
    SHUTDOWN,
    /** A fault in Lonja itself. */
    INTERNAL_ERROR,
    /** The session volume rose by more than the trades that were reported. */
    UNEXPLAINED_VOLUME,
    /** The instrument moved to another source, and their trades could not be matched. */
    SOURCE_SWITCH,
    /** The subscriber read too slowly. */
    SLOW_READER,
    /** The subscriber's cursor could not be honoured. */
    CURSOR_EXPIRED,
    /** The instrument has expired or was deleted. */
    INSTRUMENT_ENDED,
    /** A stated limit was reached. */
    LIMIT,
    /** A cross-market instrument cannot be worked out from its parts as they are. */
    NOT_PRICEABLE,
    /** The journal holds nothing for this time. */
    NOT_RECORDED,
    /** The feed was taken out of the configuration, and nothing more will be said of it. */
    REMOVED
  }

  @Override
  public String toString() {
    return text;
  }
}
