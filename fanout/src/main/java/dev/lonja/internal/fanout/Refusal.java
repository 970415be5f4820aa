package dev.lonja.internal.fanout;

/** Why the hub will not do, or go on doing, what a client asked. The message says what to do. */
public final class Refusal extends RuntimeException {
  /** The kinds of refusal. */
  public enum Kind {
    /** The request makes no sense. */
    INVALID,
    /** It names something that does not exist. */
    NOT_FOUND,
    /** It cannot be done in the present state. */
    NOT_APPLICABLE,
    /** The caller has not shown who it is. */
    UNAUTHENTICATED,
    /** The caller has no right to it. */
    DENIED,
    /** It passes a stated limit. */
    LIMIT,
    /** It may succeed later, or on another server. */
    UNAVAILABLE
  }

  private final Kind kind;

  public Refusal(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }
}
