package dev.lonja.internal.fix42;

import java.util.ArrayList;
import java.util.List;

/** One symbol that a feed has asked for, and the contracts that the venue sends for it. */
final class Subscription {
  enum State {
    /** Sent, and not yet answered. */
    ASKED,
    IN_FORCE,
    REFUSED
  }

  final String symbol;
  final List<Security> securities = new ArrayList<>();

  /** A symbol that the venue sends unasked, or that a recording holds, stays in force. */
  State state = State.IN_FORCE;

  /** The MDReqID (262) of the latest subscription request. */
  String requestId = "";

  /** Whether updates of the subscription before may still come ahead of this one's answer. */
  boolean replacesAnother;

  /** Whether the venue has refused a single snapshot, so that only subscribing again gets one. */
  boolean refusesSnapshots;

  /** Whether a lost message may have held trades or statistics, and not only a book. */
  boolean needsAllEntries;

  /** When to see whether the venue must be asked again. */
  long checkNs;

  Subscription(String symbol) {
    this.symbol = symbol;
  }

  boolean hasBookInDoubt() {
    return securities.isEmpty() || !securities.stream().allMatch(Security::hasWholeBook);
  }
}
