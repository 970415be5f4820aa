package dev.lonja.internal.engine;

import dev.lonja.internal.log.Publisher;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/**
 * Decides, once for all of a market's instruments, whether trades were lost when a source took over
 * just after a hole of its own, as at start-up. Nothing was lost if the old source stays live and
 * is heard well past the hole, because its trades from that time are then published.
 */
final class Handover {
  private record Doubt(Source from, Source to, long sinceNs, long untilNs) {}

  private final String market;
  private final Publisher out;
  private @Nullable Doubt doubt;
  private long lastDoubtNs = Times.NONE;

  Handover(String market, Publisher out) {
    this.market = market;
    this.out = out;
  }

  /** An instrument has switched, and no volumes can show what lay between. */
  void onSwitch(Source from, Source to, long nowNs) {
    long sinceNs = Math.max(Times.NONE, from.lastHeardNs - TradeAccount.LAG_NS);
    if (to.holeEndNs() <= sinceNs) {
      return;
    }
    if (to.holeDoubtedNs < to.holeEndNs()) {
      to.holeDoubtedNs = nowNs;
      if (doubt != null && doubt.from == from && doubt.to == to) {
        sinceNs = doubt.sinceNs;
      } else {
        giveUp(nowNs);
      }
      doubt = new Doubt(from, to, sinceNs, to.holeEndNs() + TradeAccount.LAG_NS);
    }
    if (!from.isLive()) {
      giveUp(nowNs);
    }
  }

  boolean waitsFor(Source source) {
    return doubt != null && doubt.from == source;
  }

  /** When a gap was last published here. */
  long lastDoubtNs() {
    return lastDoubtNs;
  }

  /** The old source has lost messages too. */
  void onGap(Source source, long nowNs) {
    if (waitsFor(source)) {
      giveUp(nowNs);
    }
  }

  /** Call it after each batch. */
  void review(long nowNs) {
    Doubt open = doubt;
    if (open != null && !open.from.isLive()) {
      giveUp(nowNs);
    } else if (open != null && open.from.lastHeardNs > open.untilNs) {
      doubt = null;
    }
  }

  /** Announces the gap, if one is in doubt. */
  void giveUp(long nowNs) {
    Doubt open = doubt;
    if (open != null) {
      doubt = null;
      lastDoubtNs = nowNs;
      String name = open.to.name();
      Reason reason =
          new Reason(
              Reason.Code.SOURCE_SWITCH,
              name + " took over without having heard all that went before");
      out.publish(
          Gap.ofMarket(market, reason, open.sinceNs, Math.min(open.untilNs, nowNs), Sizes.NONE),
          name,
          nowNs);
    }
  }
}
