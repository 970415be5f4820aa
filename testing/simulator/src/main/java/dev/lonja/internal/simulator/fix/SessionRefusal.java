package dev.lonja.internal.simulator.fix;

/** Why a venue will not take a message. The text goes to the client, so it holds no password. */
public final class SessionRefusal extends Exception {
  private static final long serialVersionUID = 1;

  private final int code;
  private final String text;

  /** A refusal with the code that its answer carries, such as that of tag 373 or 281. */
  SessionRefusal(int code, String text) {
    super(text, null, false, false);
    this.code = code;
    this.text = text;
  }

  /** Refuses with a code unless the condition holds. */
  public static void unless(boolean condition, int code, String text) throws SessionRefusal {
    if (!condition) {
      throw new SessionRefusal(code, text);
    }
  }

  /** Refuses a logon, whose answer has no code, unless the condition holds. */
  public static void unless(boolean condition, String text) throws SessionRefusal {
    unless(condition, 0, text);
  }

  /** The reason as a code. */
  public int code() {
    return code;
  }

  /** The reason in words. */
  public String text() {
    return text;
  }
}
