package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.FixMessage;
import org.jspecify.annotations.Nullable;

/** What a feed has asked the venue for. The defaults are for a recording, which asks nothing. */
interface Requests {
  /** Whether bids or offers were asked for. If not, no snapshot says anything of a book. */
  default boolean includesQuotes() {
    return true;
  }

  /** The subscription that a message belongs to, by its MDReqID (262) or else by this symbol. */
  default @Nullable Subscription subscriptionOf(FixMessage message, @Nullable String symbol) {
    return null;
  }

  /** Whether a snapshot answers a request for one snapshot, and so is no report of a change. */
  default boolean isSingleAnswer(FixMessage snapshot) {
    return false;
  }

  /** Whether a snapshot names a request that asked for more than bids and offers. */
  default boolean mayAnswerMoreThanQuotes(FixMessage snapshot) {
    return false;
  }

  /** Asks for the bids and offers of a symbol: at once, or soon if they have not come by then. */
  default void askForQuotes(Subscription subscription, boolean atOnce, long nowNs) {}

  /** Asks for all that a symbol has, because some of that may be missing. */
  default void refresh(Subscription subscription, long nowNs) {}

  /** A snapshot has come for a subscription that is not yet known to be in force. */
  default void confirm(Subscription subscription, FixMessage snapshot) {}
}
