package dev.lonja.internal.model;

/** A message from a market's supervisor. */
public record News(String market, String headline, String text, Urgency urgency, long timeNs)
    implements Event {

  /** How urgent the venue says it is. */
  public enum Urgency {
    NORMAL,
    FLASH,
    BACKGROUND
  }

  @Override
  public EventType type() {
    return EventType.NEWS;
  }
}
