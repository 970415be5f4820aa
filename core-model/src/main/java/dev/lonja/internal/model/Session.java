package dev.lonja.internal.model;

import java.time.LocalDate;
import java.util.Map;

/**
 * The trading day and phase of a market, or of one of its segments.
 *
 * @param segment the venue's trading mode or sub-market; empty for the whole market
 * @param details what else the venue says, under the venue's names
 */
public record Session(
    String market,
    String segment,
    LocalDate tradingDay,
    Phase phase,
    long timeNs,
    Map<String, String> details)
    implements Event {

  public Session {
    details = Details.copyOf(details);
  }

  @Override
  public EventType type() {
    return EventType.SESSION;
  }
}
