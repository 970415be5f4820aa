package dev.lonja.internal.feed;

import dev.lonja.internal.connector.EarlierRun;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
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

  Downtime(EarlierRun earlier, boolean fetched) {
    this.earlier = earlier;
    this.fetched = fetched;
  }

  /** Whether a fact was published by the earlier run, or was already history when that began. */
  boolean isOld(Event event) {
    String key = fetched && earlier.knowsToday() ? EarlierRun.keyOf(event) : null;
    if (key == null) {
      return false;
    }
    boolean dated = !caughtUp && event.timeNs() != Times.NONE;
    return earlier.facts().contains(key)
        || (event instanceof TradeCancel cancel && wasCancelledUnseen(cancel))
        || (dated && event.timeNs() < earlier.sinceNs() - EarlierRun.CLOCK_MARGIN_NS);
  }

  /** Gives a cancellation or an amendment the id that the earlier run gave its trade. */
  Event complete(Event event) {
    return EarlierRun.complete(event, earlier.facts());
  }

  /** The feed is live. The first time, this gives the gap to announce, if there is one. */
  @Nullable Gap onLive(String market, long nowNs) {
    boolean lost = !caughtUp && !fetched;
    caughtUp = true;
    return lost ? Gap.ofMarket(market, LOST, earlier.untilNs(), nowNs, Sizes.NONE) : null;
  }

  /** A replay shows the trade of a cancellation that the earlier run had without it. */
  private boolean wasCancelledUnseen(TradeCancel cancel) {
    String number = cancel.venueId();
    return number != null
        && earlier
            .facts()
            .contains(
                EarlierRun.keyOf(
                    cancel.of(Trade.id(cancel.instrument(), cancel.tradingDay(), number))));
  }
}
