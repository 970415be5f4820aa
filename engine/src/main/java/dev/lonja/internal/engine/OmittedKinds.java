package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Trade.Kind;
import java.util.EnumSet;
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
  private final int[] evidence = new int[Kind.values().length];

  private final Set<Kind> counted = EnumSet.noneOf(Kind.class);

  /** Whether some venues leave out trades of this kind. */
  static boolean mayBeOmitted(Kind kind) {
    return kind == Kind.LEG || kind == Kind.BLOCK;
  }

  boolean omits(Kind kind) {
    return evidence[kind.ordinal()] >= LIKELY;
  }

  /** Whether the source is known to report such trades. Until then, it may or may not. */
  boolean reports(Kind kind) {
    return !mayBeOmitted(kind) || evidence[kind.ordinal()] <= -LIKELY;
  }

  /** Whether the source is known to count a trade for volume as the trade's reporter does. */
  boolean countsAlike(KnownTrade trade) {
    return !mayBeOmitted(trade.kind) || (trade.counts ? reports(trade.kind) : omits(trade.kind));
  }

  /**
   * A trade that the source may not count explains a rise in its volume only whole, so that it
   * hides no loss. A kind that it leaves out explains nothing of a break, unless its volume counts
   * the kind.
   */
  boolean mayExplain(Kind kind, boolean whole, boolean followsBreak) {
    return reports(kind) || (whole && (!followsBreak || !omits(kind) || counted.contains(kind)));
  }

  /** A rise in the source's volume was exactly such a trade, which the source did not report. */
  void onCounted(Kind kind) {
    counted.add(kind);
  }

  /** The source has gone past such a trade. Says whether that has settled the question. */
  boolean onOmitted(Kind kind) {
    return add(kind, 1) == LIKELY;
  }

  void onReported(Kind kind) {
    add(kind, -LIKELY);
  }

  private int add(Kind kind, int weight) {
    int sum = Math.max(-CERTAIN, Math.min(CERTAIN, evidence[kind.ordinal()] + weight));
    evidence[kind.ordinal()] = sum;
    return sum;
  }
}
