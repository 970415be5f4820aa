package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.FeedPort;
import dev.lonja.internal.model.Reason;
import java.time.LocalDate;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decides what each Logon resumes from, and announces the trades that a fresh start loses. */
final class Resumption {
  /** The last day on which the feed had data, so that a restart knows that it may have a hole. */
  private static final String SERVED_KEY = "meffgate.served";

  private static final Reason NO_POINT =
      new Reason(Reason.Code.DISCONNECTED, "there was no point to resume from");
  private static final Reason PAIR_REFUSED =
      new Reason(Reason.Code.LOGON_REFUSED, "no gateway would resume from the last message");
  private static final Reason SECOND_TRY =
      new Reason(Reason.Code.AWAITING_REFRESH, "the refusals have ended: trying again to resume");
  private static final Reason NEW_DAY =
      new Reason(Reason.Code.NEW_SESSION, "the feed was away as the trading day changed");

  private final MeffGateMarket market;
  private final FeedPort port;
  private final LogonLadder ladder;
  private String today = "";
  private boolean served;
  private boolean wantsWholeDay;
  private @Nullable Reason dropped;
  private @Nullable Pair offered;

  Resumption(MeffGateMarket market, FeedPort port, int gateways) {
    this.market = market;
    this.port = port;
    ladder = new LogonLadder(gateways);
  }

  /**
   * A pair from before a restart would bring no books, so the whole day is asked for instead, if
   * the trades that were published can be told from the rest. Says whether the hole is seen to
   * here.
   */
  boolean onEarlierRun(boolean tradesAreKnown, LocalDate day) {
    boolean servedToday = day.toString().equals(port.stored().get(SERVED_KEY));
    wantsWholeDay = servedToday && tradesAreKnown;
    return servedToday;
  }

  void onTradingDay(LocalDate day, boolean serving) {
    wantsWholeDay &= day.toString().equals(port.stored().get(SERVED_KEY));
    today = day.toString();
    served |= today.equals(port.stored().get(SERVED_KEY));
    if (serving) {
      onData();
    }
  }

  /** Data has come on this connection. */
  void onData() {
    ladder.onServed();
    served = true;
    if (!today.equals(port.stored().get(SERVED_KEY))) {
      port.store(Map.of(SERVED_KEY, today));
    }
  }

  /** The next logon will be without a pair. */
  void drop(Reason why) {
    dropped = why;
  }

  @Nullable Pair offer(long nowNs) {
    Pair current = market.clock.hasDayEnded(nowNs) ? null : market.checkpoint();
    Pair held = wantsWholeDay ? Pair.BEGINNING : current;
    Pair checkpoint = dropped == null ? held : null;
    offered = ladder.choose(checkpoint);
    return offered;
  }

  void onRefused(String text) {
    ladder.onRefused(offered, text);
  }

  /** The gateway accepted the Logon, but then ended the session without sending any data. */
  void onLoggedOut(String text) {
    if (offered != null) {
      ladder.onLoggedOut(offered, text);
    }
  }

  /** Says why the accepted Logon is not to be used; null if it is. */
  @Nullable Reason onAccepted() {
    boolean holdsPair = dropped == null && (wantsWholeDay || market.checkpoint() != null);
    if (offered == null && holdsPair && ladder.triesPairAgain()) {
      return SECOND_TRY;
    } else if (offered == null) {
      ladder.onServed();
    } else if (!offered.equals(Pair.BEGINNING) && market.checkpoint() == null) {
      return NEW_DAY;
    }
    // After a close that we saw, only volume in the new day's snapshot shows a loss.
    boolean overnight = offered == null && market.hasClosedOvernight();
    if (offered == null && served && !overnight) {
      market.expectHole(whyAfresh());
    }
    if (offered == null) {
      dropped = null;
    }
    wantsWholeDay = false;
    market.begin(offered);
    return null;
  }

  private Reason whyAfresh() {
    if (dropped != null) {
      return dropped;
    }
    boolean refused = wantsWholeDay || market.checkpoint() != null;
    return refused ? PAIR_REFUSED : market.hasDayChanged() ? NEW_DAY : NO_POINT;
  }
}
