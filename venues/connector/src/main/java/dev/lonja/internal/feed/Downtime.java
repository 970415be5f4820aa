package dev.lonja.internal.feed;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.PublishedEarlier;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Accounts for the time between an earlier run and this one: either the connector fetches what it
 * missed, and what was published before is dropped from that, or a gap says that it is lost.
 */
final class Downtime {
  private static final Reason LOST =
      new Reason(Reason.Code.SHUTDOWN, "the feed was not running, and the venue does not replay");

  private final EarlierRun earlier;
  private final boolean fetched;
  private boolean caughtUp;

  /** Lonja's clock less the venue's, by the least delayed message of this run. */
  private long offsetNs = Times.NEVER;

  Downtime(EarlierRun earlier, boolean fetched) {
    this.earlier = earlier;
    this.fetched = fetched;
  }

  /**
   * The fact as the engine should get it, or null if subscribers need not have it. The engine knows
   * which trades the earlier run published. A trade from before that run began is history.
   */
  @Nullable Event sift(Event fact) {
    if (!fetched || !earlier.knowsToday()) {
      return fact;
    }
    boolean dated = !caughtUp && fact.timeNs() != Times.NONE;
    boolean isHistory =
        dated && fact.timeNs() + (offsetNs == Times.NEVER ? 0 : offsetNs) < earlier.sinceNs();
    if (fact instanceof Trade trade) {
      return isHistory ? asHistory(trade) : trade;
    }
    boolean wasPublished =
        !(fact instanceof TradeCancel) && earlier.facts().contains(EarlierRun.keyOf(fact));
    return isHistory || wasPublished ? null : fact;
  }

  void onSendingTime(long venueNs, long nowNs) {
    if (venueNs != Times.NONE) {
      offsetNs = Math.min(offsetNs, nowNs - venueNs);
    }
  }

  PublishedEarlier published() {
    return new PublishedEarlier(earlier.facts());
  }

  /** The feed is live. The first time, this gives the gap to announce, if there is one. */
  @Nullable Gap onLive(String market, long nowNs) {
    boolean lost = !caughtUp && !fetched;
    caughtUp = true;
    return lost ? Gap.ofMarket(market, LOST, earlier.untilNs(), nowNs, Sizes.NONE) : null;
  }

  private static TradeRecap asHistory(Trade trade) {
    return new TradeRecap(
        trade.instrument(),
        trade.tradingDay(),
        List.of(trade),
        Sizes.NONE,
        TradeRecap.Basis.SNAPSHOT,
        0,
        trade.timeNs());
  }
}
