package dev.lonja.internal.mexfix;

import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Reason;
import org.jspecify.annotations.Nullable;

/** What the messages say of the feed rather than of the market. */
interface MarketListener {
  /** A message of market data is good, and is about to be published. */
  void onData();

  /** The request that has this id. */
  default Request requestNamed(String id) {
    return Request.foreign(id);
  }

  /** The venue has answered a request for the first time. */
  default void onAnswered(Request request) {}

  /** The venue has listed a contract; {@code added} if it says that the contract is new. */
  default void onListed(SecurityList.Item item, Request request, boolean added, long nowNs) {}

  /** A single request has brought a contract that no subscription has. */
  default void onUncovered(MexFixContract contract, String symbol, Request request, long nowNs) {}

  /** A book cannot be trusted until the venue has sent all of it. */
  default void onBookInDoubt() {}

  /** An update was held back by the gateway, and should have been sent at this time. */
  default void onHeldBack(long dueNs) {}

  /** News has been read. */
  default void onNews() {}

  void onRefusal(MexFixRefusal refusal, FixMessage message, long nowNs);

  /** The gateway's link to the exchange is up, or is down for this reason. */
  void onLink(@Nullable Reason down, long nowNs);
}
