package dev.lonja.internal.log;

import dev.lonja.internal.model.Event;
import java.util.List;

/** Where consolidated events go. State may be offered again unchanged; the hub drops repeats. */
public interface Publisher {
  /**
   * Takes one event.
   *
   * @param source the name of the feed that it came from
   */
  void publish(Event event, String source, long receivedNs);

  /** A hint that events of these events' instruments are about to be published. */
  default void expect(List<Event> events) {}

  /**
   * Says how far a market's facts are known to be whole. A feed that has died looks like a quiet
   * one until a timer runs out, so this is when its feeds last showed that they worked.
   *
   * @param untilNs a time of receipt, or {@code Times.NEVER} for a market that is closed or gone
   * @param lastNs when the last of the feeds that serve it was heard, which is never earlier
   */
  default void heard(String market, long untilNs, long lastNs, long nowNs) {}
}
