package dev.lonja.internal.engine;

import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/** The rule by which one market's instruments each get their source. */
final class SourceChoice {
  /** How much a source is worth to an instrument, best first. */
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

  /** The source that should serve an instrument now. The sources are in order of priority. */
  SourceState choose(SourceState[] sourceStates, SourceState current, long nowNs) {
    if (pinned != null && sourceStates[pinned.rank].listed) {
      return sourceStates[pinned.rank];
    }
    if (current.listed && nowNs < graceEndsNs(current.source)) {
      return current;
    }
    SourceState best = current;
    for (SourceState sourceState : sourceStates) {
      if (sourceState.listed && (!best.listed || beats(sourceState, best, nowNs))) {
        best = sourceState;
      }
    }
    return best;
  }

  /** The next time at which this source's past alone can change a choice. */
  long nextChangeNs(Source source, long nowNs) {
    long changeNs = source.isLive() ? steadyAtNs(source) : graceEndsNs(source);
    return changeNs > nowNs ? changeNs : Times.NEVER;
  }

  private boolean beats(SourceState sourceState, SourceState other, long nowNs) {
    Standing standing = standing(sourceState);
    int order = standing.compareTo(standing(other));
    if (order != 0) {
      return order < 0
          && (sourceState.source.isLive() || other.source.firstLiveNs() == Times.NEVER);
    }
    return sourceState.source.rank < other.source.rank
        && sourceState.source.isLive()
        && !sourceState.lag.isBehind()
        && nowNs >= Math.max(steadyAtNs(sourceState.source), sourceState.steadyAtNs);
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

  private static Standing standing(SourceState sourceState) {
    if (sourceState.source.isLive()) {
      boolean current =
          sourceState.isBookLive() && !sourceState.isStalled() && !sourceState.lag.mayBeOlder();
      return current ? Standing.BOOK_LIVE : Standing.FEED_LIVE;
    }
    return sourceState.source.isRecovering() ? Standing.RECOVERING : Standing.ABSENT;
  }
}
