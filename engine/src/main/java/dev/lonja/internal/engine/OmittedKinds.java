package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Trade;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;

/**
 * Learns whether a source that does not name the kinds of its trades leaves out block trades or the
 * legs of strategies. Such a trade of another source is then no twin of any of this source's.
 */
final class OmittedKinds {
  static final Rule OMITTED =
      new Rule(
          "trade_kind_omitted",
          "The feed leaves out block trades or legs that another feed reports.");

  private static final int CERTAIN = 4;
  private static final int LIKELY = 2;

  /** For each kind, the recent omissions less the recent reports. */
  private final Map<Trade.Kind, Integer> evidence = new EnumMap<>(Trade.Kind.class);

  private final Set<Trade.Kind> counted = EnumSet.noneOf(Trade.Kind.class);

  /** Whether some venues leave out a trade like this one. */
  static boolean mayBeOmitted(Trade trade) {
    return trade.kind() == Trade.Kind.LEG || trade.kind() == Trade.Kind.BLOCK;
  }

  boolean omits(Trade trade) {
    return evidence.getOrDefault(trade.kind(), 0) >= LIKELY;
  }

  /** A rise in the source's volume was exactly this trade, which the source did not report. */
  void onCounted(Trade trade) {
    counted.add(trade.kind());
  }

  boolean counts(Trade trade) {
    return counted.contains(trade.kind());
  }

  boolean reports(Trade trade) {
    return evidence.getOrDefault(trade.kind(), 0) <= -LIKELY;
  }

  boolean surelyReports(Trade trade) {
    return !mayBeOmitted(trade) || reports(trade);
  }

  /** The source has gone past such a trade. Says whether that has settled the question. */
  boolean onOmitted(Trade trade) {
    return add(trade, 1) == LIKELY;
  }

  void onReported(Trade trade) {
    add(trade, -LIKELY);
  }

  private int add(Trade trade, int weight) {
    return evidence.merge(
        trade.kind(), weight, (sum, more) -> Math.max(-CERTAIN, Math.min(CERTAIN, sum + more)));
  }
}
