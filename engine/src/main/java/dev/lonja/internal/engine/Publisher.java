package dev.lonja.internal.engine;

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
}
