package dev.lonja.internal.engine;

import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** The rule by which one market's instruments each get their source. */
final class SourceChoice {
  /** How much an offer is worth, best first. */
  private enum Standing {
    BOOK_LIVE,
    FEED_LIVE,
    RECOVERING,
    ABSENT
  }

  private final long graceNs;
  private final long steadyNs;

  /** The source that an operator has put before all others. */
  @Nullable Source pinned;

  SourceChoice(EngineConfig config) {
    graceNs = config.grace().toNanos();
    steadyNs = config.steady().toNanos();
  }

  /** The offer that should serve an instrument now. The offers are in order of priority. */
  SourceState choose(SourceState[] offers, SourceState current, long nowNs) {
    if (pinned != null && offers[pinned.rank].listed) {
      return offers[pinned.rank];
    }
    if (current.listed && nowNs < graceEndsNs(current.source)) {
      return current;
    }
    SourceState best = current;
    for (SourceState offer : offers) {
      if (offer.listed && (!best.listed || beats(offer, best, nowNs))) {
        best = offer;
      }
    }
    return best;
  }

  /** The next time at which this source's past alone can change a choice. */
  long nextChangeNs(Source source, long nowNs) {
    long changeNs = source.isLive() ? steadyAtNs(source) : graceEndsNs(source);
    return changeNs > nowNs ? changeNs : Times.NEVER;
  }

  private boolean beats(SourceState offer, SourceState other, long nowNs) {
    Standing standing = standing(offer);
    int order = standing.compareTo(standing(other));
    if (order != 0) {
      return order < 0 && (offer.source.isLive() || other.source.firstLiveNs() == Times.NEVER);
    }
    return offer.source.rank < other.source.rank
        && offer.source.isLive()
        && !offer.lag.isBehind()
        && nowNs >= Math.max(steadyAtNs(offer.source), offer.steadyAtNs);
  }

  private long graceEndsNs(Source source) {
    return source.isRecovering() && source.failedNs() != Times.NONE
        ? source.failedNs() + graceNs
        : Times.NONE;
  }

  /** For a live source. One that has never failed need not prove itself. */
  private long steadyAtNs(Source source) {
    return source.failedNs() == Times.NONE ? Times.NONE : source.liveSinceNs() + steadyNs;
  }

  private static Standing standing(SourceState offer) {
    if (offer.source.isLive()) {
      boolean current = offer.isBookLive() && !offer.isStalled() && !offer.lag.mayBeOlder();
      return current ? Standing.BOOK_LIVE : Standing.FEED_LIVE;
    }
    return offer.source.isRecovering() ? Standing.RECOVERING : Standing.ABSENT;
  }
}
