package dev.lonja.internal.engine;

import static dev.lonja.internal.engine.TradeLedger.LAG_NS;
import static dev.lonja.internal.engine.TradeLedger.WINDOW_NS;

import dev.lonja.internal.engine.TradeQueue.Kept;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Decides, once for all of a market's instruments, whether trades were lost when a source took over
 * just after a hole of its own, as at start-up. An old source that is still live settles that:
 * there is no gap if it is heard well past the hole, and brings no trade that the new one lacks.
 */
final class Handover {
  private static final int MAX_SUSPECTS = 10_000;

  private record Doubt(Source from, Source to, long sinceNs, long switchedNs) {
    long untilNs() {
      return switchedNs + WINDOW_NS;
    }
  }

  private final String market;
  private final Publisher out;

  /** The old source's trades from about the time of the hole that wait for a twin, oldest first. */
  private final ArrayDeque<Kept> suspects = new ArrayDeque<>();

  private @Nullable Doubt doubt;

  Handover(String market, Publisher out) {
    this.market = market;
    this.out = out;
  }

  /** An instrument has switched, and no volumes can show what lay between. */
  void onSwitch(Source from, Source to, long nowNs) {
    long sinceNs = Math.max(Times.NONE, from.lastHeardNs - LAG_NS);
    if (to.lastGapNs <= sinceNs && !to.beganAfter(from.lastHeardNs)) {
      return;
    }
    if (to.holeDoubtedNs < to.holeEndNs()) {
      to.holeDoubtedNs = nowNs;
      giveUp(nowNs);
      doubt = new Doubt(from, to, sinceNs, nowNs);
    }
    if (!from.isLive()) {
      giveUp(nowNs);
    }
  }

  boolean waitsFor(Source source) {
    return doubt != null && doubt.from == source;
  }

  /** A standby has a trade that subscribers have not. */
  void onHeld(Kept kept, long nowNs) {
    if (doubt != null
        && doubt.from == kept.from.source
        && Math.min(kept.trade.timeNs(), nowNs) <= doubt.untilNs()) {
      suspects.add(kept);
      if (suspects.size() > MAX_SUSPECTS) {
        giveUp(nowNs);
      }
    }
  }

  /** One instrument's gap, such as that of a cancellation, matters only near the hole. */
  void onGap(Gap gap, Source source, long nowNs) {
    if (doubt != null
        && doubt.from == source
        && (gap.instrument() == null || Math.min(gap.toNs(), nowNs) <= doubt.switchedNs + LAG_NS)) {
      giveUp(nowNs);
    }
  }

  /** Call it after each batch, and at {@link #nextWakeNs}. */
  void review(long nowNs) {
    Doubt open = doubt;
    if (open == null) {
      return;
    }
    while (!suspects.isEmpty() && suspects.getFirst().hasTwin) {
      suspects.removeFirst();
    }
    if (!open.from.isLive() || nowNs >= nextWakeNs()) {
      giveUp(nowNs);
    } else if (suspects.isEmpty() && open.from.lastHeardNs > open.untilNs()) {
      doubt = null;
    }
  }

  long nextWakeNs() {
    return suspects.isEmpty() ? Times.NEVER : suspects.getFirst().receivedNs + LAG_NS;
  }

  /** Announces the gap, if one is in doubt. */
  void giveUp(long nowNs) {
    Doubt open = doubt;
    if (open != null) {
      doubt = null;
      suspects.clear();
      String name = open.to.name();
      Reason reason =
          new Reason(
              Reason.Code.SOURCE_SWITCH,
              name + " took over without having heard all that went before");
      out.publish(
          Gap.ofMarket(market, reason, open.sinceNs, Math.min(open.untilNs(), nowNs), Sizes.NONE),
          name,
          nowNs);
    }
  }
}
