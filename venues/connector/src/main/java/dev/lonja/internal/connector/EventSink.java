package dev.lonja.internal.connector;

import dev.lonja.internal.model.Event;

/** Where decoding ends, in a live feed and in a recording alike. */
public interface EventSink {
  /** Publishes an event. State is always published whole, and a fact only once. */
  void publish(Event event);

  /** Counts a message that was refused whole, and tells the user why. */
  void refuse(String why);

  /**
   * Tells the user of something that is wrong while the feed goes on. The text stays in the feed's
   * status until the topic is warned of again or cleared.
   */
  void warn(String topic, String text);

  /** Withdraws a warning, if there is one. */
  void clearWarning(String topic);

  /** Counts that a rule has fired. This costs a look-up, so it is not for every message. */
  void count(Rule rule);

  /** The counter of this name, which is in snake case. Look it up once, and keep it. */
  Counter counter(String name);
}
