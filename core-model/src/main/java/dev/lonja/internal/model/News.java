package dev.lonja.internal.model;

import java.util.function.UnaryOperator;

/** A message from a market's supervisor. */
public record News(String market, String headline, String text, Urgency urgency, long timeNs)
    implements Event {

  /** How urgent the venue says it is. */
  public enum Urgency {
    NORMAL,
    FLASH,
    BACKGROUND
  }

  /** The same news with its headline and text rewritten, as to mask a secret. */
  public News reworded(UnaryOperator<String> change) {
    return new News(market, change.apply(headline), change.apply(text), urgency, timeNs);
  }

  @Override
  public EventType type() {
    return EventType.NEWS;
  }
}
