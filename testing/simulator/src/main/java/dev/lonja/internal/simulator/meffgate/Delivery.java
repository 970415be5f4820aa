package dev.lonja.internal.simulator.meffgate;

import dev.lonja.internal.simulator.fix.Body;
import dev.lonja.internal.simulator.fix.Stamps;

/**
 * One entry on its way to one subscription.
 *
 * @param applId tag 1180
 * @param number tag 1181
 * @param subscription what was asked for
 * @param live false in the first answer to a request
 * @param endsList whether it is the last definition of that answer, and the gateway marks that
 * @param stamps how the session writes times
 */
record Delivery(
    String applId,
    long number,
    Subscription subscription,
    boolean live,
    boolean endsList,
    Stamps stamps) {
  /** Starts a message with its resume pair. */
  Body start(String type) {
    return new Body(type).add(1180, applId).add(1181, number);
  }

  String requestId() {
    return subscription.request().id();
  }
}
