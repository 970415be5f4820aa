package dev.lonja.internal.model;

import java.util.Set;

/**
 * Tells the engine which facts an earlier run or another node has published, so that a replay from
 * the venue does not repeat them.
 *
 * @param keys the id of each trade, and {@link TradeCancel#key} of each cancellation. Other keys
 *     are ignored. Nobody changes the set.
 */
public record PublishedEarlier(Set<String> keys) implements Event {
  @Override
  public EventType type() {
    return EventType.PUBLISHED_EARLIER;
  }
}
