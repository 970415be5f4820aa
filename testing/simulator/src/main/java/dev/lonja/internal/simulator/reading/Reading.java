package dev.lonja.internal.simulator.reading;

import dev.lonja.internal.simulator.market.Trade;
import java.util.Locale;
import java.util.Set;

/**
 * A question that a specification leaves open, as a switch of the simulator. While the switch is
 * on, the venue behaves as if the answer were yes. Each venue has one enum of readings.
 */
public interface Reading {
  /** The name of the enum constant. */
  String name();

  /** The question, in one sentence. */
  String question();

  /** The readings that cannot be on together with this one. It is enough that one side says so. */
  default Set<Reading> excludes() {
    return Set.of();
  }

  /** Whether the venue then leaves trades untold even with no fault, so that a gap is right. */
  default boolean forcesGaps() {
    return false;
  }

  /** Whether the venue then gives no sign of this trade, not even in its volume. */
  default boolean hides(Trade trade) {
    return false;
  }

  /** Whether the venue then gives no sign that a trade was cancelled. */
  default boolean hidesCancellations() {
    return false;
  }

  /** Whether the venue then states no volume, or one that is not the sum of the standing trades. */
  default boolean altersVolume() {
    return false;
  }

  /** The name on the command line, such as {@code mexfix-whole-seconds}. */
  default String id() {
    String family = ((Enum<?>) this).getDeclaringClass().getSimpleName().replace("Reading", "");
    return (family + "-" + name().replace('_', '-')).toLowerCase(Locale.ROOT);
  }
}
