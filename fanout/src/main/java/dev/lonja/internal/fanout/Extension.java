package dev.lonja.internal.fanout;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import java.util.List;

/** Works out further events from a hub's own. The hub calls it on its thread. */
public interface Extension {
  /**
   * Whether {@link #before} must be told of an instrument's books, each of which costs an object.
   */
  default boolean needsBookOf(InstrumentId id) {
    return false;
  }

  /** The hub is about to publish an event, or to drop it as a repeat. */
  default void before(Event event, long receivedNs) {}

  /** The hub has done so. */
  default void after(long receivedNs) {}

  /** A stream is opening. A {@link Refusal} keeps it from doing so. */
  default void onJoin(Subscriber subscriber, long nowNs) {}

  /** The extension's own facts that a stream has missed since a cursor that the hub honours. */
  default List<Entry> missed(Subscriber subscriber, Cursor cursor, long nowNs) {
    return List.of();
  }

  /** A stream has ended. This may be told more than once. */
  default void onLeave(Subscriber subscriber) {}

  /** Does a bounded amount of what is due, just before the hub sends. */
  default void onTime(long nowNs) {}

  default long nextWakeNs() {
    return Times.NEVER;
  }
}
