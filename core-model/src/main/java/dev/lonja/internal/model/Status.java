package dev.lonja.internal.model;

import java.util.Map;

/**
 * An instrument's phase, with its market's phase already taken into account, and its price limits.
 *
 * @param lowLimit the lowest price accepted, or {@link Prices#NONE}
 * @param highLimit the highest price accepted, or {@link Prices#NONE}
 * @param details what else the venue says, under the venue's names
 */
public record Status(
    InstrumentId instrument,
    Phase phase,
    long lowLimit,
    long highLimit,
    long timeNs,
    Map<String, String> details)
    implements Event {

  public Status {
    details = Details.copyOf(details);
  }

  @Override
  public EventType type() {
    return EventType.STATUS;
  }
}
