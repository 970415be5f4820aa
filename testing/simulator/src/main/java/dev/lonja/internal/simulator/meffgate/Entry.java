package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.market.SimulatedContract;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One point of the business session, which each subscription shows in its own way.
 *
 * @param number its place in the session, from which its ApplSeqNum (1181) is made
 * @param timeNs when it was made
 * @param topic decides which subscriptions get it
 * @param contract what it is about, if about one contract
 * @param writer makes the message
 */
record Entry(
    long number, long timeNs, Topic topic, @Nullable SimulatedContract contract, Writer writer) {
  enum Topic {
    SESSION,
    DEFINITION,
    DEFINITION_UPDATE,
    STATUS,
    BOOK,
    INDICATION,
    STATISTICS,
    NEWS
  }

  /** Makes the message for one subscription; nothing if none of it was asked for. */
  @FunctionalInterface
  interface Writer {
    Optional<Body> write(Delivery delivery);
  }
}
