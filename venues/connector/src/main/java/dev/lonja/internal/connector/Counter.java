package dev.lonja.internal.connector;

import java.util.concurrent.atomic.AtomicLong;

/** A figure about a feed. One thread writes it, without a lock; any thread may read it. */
public final class Counter {
  /** Messages of the venue that were read. */
  public static final String MESSAGES = "messages";

  /** Messages refused whole. {@link EventSink#refuse} counts these. */
  public static final String BAD_MESSAGES = "bad_messages";

  /** Messages of a type that the connector does not know, and passed over. */
  public static final String UNKNOWN_MESSAGES = "unknown_messages";

  /** Values that are in none of the specification's lists, and were passed through. */
  public static final String UNKNOWN_CODES = "unknown_codes";

  /** Breaks in the venue's sequence numbers. */
  public static final String GAPS = "gaps";

  private final AtomicLong value = new AtomicLong();

  public void increment() {
    add(1);
  }

  public void add(long amount) {
    set(value.getPlain() + amount);
  }

  /** For a figure that is a level, not a count. Its name ends in its unit, such as {@code _ns}. */
  public void set(long level) {
    value.setOpaque(level);
  }

  public long get() {
    return value.getOpaque();
  }
}
