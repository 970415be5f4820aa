package dev.lonja.internal.fix;

/** A message must be refused whole. It has no stack trace, as a venue can cause many. */
public final class BadMessage extends RuntimeException {
  public BadMessage(String why) {
    super(why, null, false, false);
  }

  /** What is wrong with the message. */
  public String why() {
    return String.valueOf(getMessage());
  }

  /** The same, after the type and the number of that message. */
  public String whyIn(FixMessage bad) {
    return "35=" + bad.type() + " 34=" + bad.sequence() + ": " + why();
  }
}
