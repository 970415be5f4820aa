package dev.lonja.internal.connector;

import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import org.jspecify.annotations.Nullable;

/** Where decoding ends, in a live feed and in a recording alike. */
public interface EventSink {
  /**
   * Publishes an event other than a book. State is always published whole, and a fact only once.
   */
  void publish(Event event);

  /**
   * Publishes an update of a book, with no allocation. The sides are copied.
   *
   * <p>A null side is the side as this connector last published it, also after {@code BooksVoided}.
   * Give both sides the first time, and again after the instrument has ended or the day has
   * changed: a book is not live while one of its sides is unknown.
   *
   * @param doubt why the book may be wrong until the venue sends it again; null if it is whole
   */
  void publishBook(
      InstrumentId id,
      @Nullable BookSide bids,
      @Nullable BookSide asks,
      @Nullable Reason doubt,
      long timeNs);

  /**
   * Gives the venue's position of the message whose events are published next. The position is
   * unknown at the start of each input, and while the number is 0.
   */
  default void setPosition(long session, long number) {}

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
