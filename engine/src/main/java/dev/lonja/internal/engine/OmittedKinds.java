package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Trade.Kind;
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
  private final Map<Kind, Integer> evidence = new EnumMap<>(Kind.class);

  /** The kinds that have been seen to raise its volume without being reported. */
  private final Set<Kind> counted = EnumSet.noneOf(Kind.class);

  /** Whether some venues leave out trades of this kind. */
  static boolean mayBeOmitted(Kind kind) {
    return kind == Kind.LEG || kind == Kind.BLOCK;
  }

  boolean omits(Kind kind) {
    return evidence.getOrDefault(kind, 0) >= LIKELY;
  }

  /** Whether the source is known to report such trades. Until then, it may or may not. */
  boolean reports(Kind kind) {
    return !mayBeOmitted(kind) || evidence.getOrDefault(kind, 0) <= -LIKELY;
  }

  /** Whether the source is known to count a trade for volume as the trade's reporter does. */
  boolean countsAlike(KnownTrade trade) {
    return !mayBeOmitted(trade.kind) || (trade.counts ? reports(trade.kind) : omits(trade.kind));
  }

  /**
   * Whether a trade that the source has not reported may be in a rise of its volume. A kind that
   * the source leaves out must first be all of a rise, or else several such trades could hide a
   * loss.
   */
  boolean explains(KnownTrade trade, VolumeAccount.Difference rise, long missing) {
    if (trade.counts && trade.size == missing && missing == rise.volume && !rise.followsBreak) {
      counted.add(trade.kind);
    }
    boolean mayCount = !omits(trade.kind) || (trade.counts && counted.contains(trade.kind));
    return reports(trade.kind) || (mayCount && trade.size <= missing);
  }

  /** The source has gone past such a trade. Says whether that has settled the question. */
  boolean onOmitted(Kind kind) {
    return add(kind, 1) == LIKELY;
  }

  void onReported(Kind kind) {
    add(kind, -LIKELY);
  }

  private int add(Kind kind, int weight) {
    return evidence.merge(
        kind, weight, (sum, more) -> Math.max(-CERTAIN, Math.min(CERTAIN, sum + more)));
  }
}
