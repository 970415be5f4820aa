package dev.lonja.internal.engine;

import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/**
 * Whether one source's book of one instrument is ahead of the published book or behind it. Two
 * sources share no clock and no sequence number, so their books are matched by content: the states
 * that only one side has shown wait in a queue until the other side shows them too.
 */
final class BookLag {
  /** No live source is further behind another than this. */
  private static final long MAX_LAG_NS = 3 * Times.SECOND;

  /** No feed stays live for this long without hearing from its venue, with the default settings. */
  private static final long MAX_SILENCE_NS = 8 * Times.SECOND;

  private enum Position {
    LEVEL,
    /** The queue holds this source's states that have not been published. */
    AHEAD,
    /** The queue holds published states that this source has not sent. */
    BEHIND,
    /** As {@code BEHIND}, but this source's book matches no published one, and may be newer. */
    UNSURE
  }

  private final Source source;
  private final StateQueue queue = new StateQueue();
  private Position position = Position.LEVEL;

  /** Whether the queue lacks some states, so that a state that is not in it may still be old. */
  private boolean hasHoles;

  /** While this source is ahead, how many of its unpublished states the queue has had to drop. */
  private int dropped;

  /** The levels that both sides carry, which are all that a state covers. */
  private int depth;

  private boolean hasOwn;
  private long ownState;
  private long ownNs;
  private int ownGeneration;
  private @Nullable Source publisher;
  private long publishedState;
  private long publishedNs;

  /** When this source last sent a published state that was not the newest. */
  private long trailedNs = Times.NONE;

  private long unansweredSinceNs = Times.NEVER;

  BookLag(Source source) {
    this.source = source;
  }

  /** Whether showing this source's book could take subscribers back in time. */
  boolean mayBeOlder() {
    return isBehind() && !isEqual();
  }

  /** Whether time alone may show that this source is not behind: see {@link #review}. */
  boolean waitsForTime() {
    return isUnsure() || (isBehind() && isEqual());
  }

  private boolean isUnsure() {
    return position == Position.UNSURE && !isEqual();
  }

  /** Whether publishing this source's book would pass over states that it has sent. */
  boolean isSeveralAhead() {
    return position == Position.AHEAD && queue.size() > 1;
  }

  /** Since when this source has had a change that the serving source has not answered; or never. */
  long unansweredSinceNs() {
    if (position != Position.AHEAD || isEqual()) {
      return Times.NEVER;
    }
    // Until this source's usual lag has passed, its change may be an old one.
    return Math.max(unansweredSinceNs, publishedNs + source.lagNs);
  }

  /** A source that was still heard after any lag has sent every state that was published. */
  void review(long nowNs) {
    forgetConflated(nowNs);
    if (isUnsure()
        && source.isLive()
        && Math.max(source.workedNs(), nowNs - MAX_SILENCE_NS)
            >= Math.max(publishedNs, trailedNs) + MAX_LAG_NS) {
      moveAhead();
    }
  }

  /** This source's book is about to change: see {@link #prepare}. */
  void beforeBook(@Nullable BookView own, BookView published, long nowNs) {
    prepare(publisher, own, published, nowNs);
  }

  /** This source has sent a whole book. */
  void onBook(BookView book, long nowNs) {
    long state = StateQueue.stateOf(book, depth);
    boolean first = !hasOwn;
    boolean changed = first || state != ownState;
    boolean snapshot = ownGeneration != source.generation;
    boolean wasEqual = isEqual();
    hasOwn = true;
    ownState = state;
    ownNs = nowNs;
    ownGeneration = source.generation;
    if (isBehind() && (changed || snapshot)) {
      catchUp(first, snapshot, wasEqual, nowNs);
    } else if (changed && publisher != null) {
      position = Position.AHEAD;
      dropped += queue.add(ownState) ? 0 : 1;
    }
    if (isEqual() || position == Position.BEHIND) {
      unansweredSinceNs = Times.NEVER;
    } else if (changed && !first) {
      unansweredSinceNs = Math.min(unansweredSinceNs, nowNs);
    }
  }

  /**
   * A book has been published as live, after a call of {@link #prepare}.
   *
   * @param skips whether states were passed over since the last such book
   */
  void onPublished(BookView book, Source from, boolean skips, long nowNs) {
    long state = StateQueue.stateOf(book, depth);
    boolean first = publisher == null;
    boolean changed = first || state != publishedState;
    boolean wasEqual = isEqual();
    if (from == publisher && !changed) {
      unansweredSinceNs = Times.NEVER;
    }
    publisher = from;
    publishedState = state;
    if (!changed) {
      return;
    }
    publishedNs = nowNs;
    if (from == source || (position == Position.UNSURE && isEqual())) {
      level();
    } else if (position != Position.AHEAD || wasEqual || !staysAhead(from, skips, nowNs)) {
      // The market had states before the first one that was published.
      fallBehind(skips || first, nowNs);
    }
    if (isEqual()) {
      unansweredSinceNs = Times.NEVER;
    }
  }

  private void catchUp(boolean first, boolean snapshot, boolean wasEqual, long nowNs) {
    boolean afterAnyLag = nowNs - publishedNs >= MAX_LAG_NS;
    if (queue.removeThrough(ownState) > 0) {
      if (position == Position.UNSURE && !hasHoles && !wasEqual && publisher != null) {
        publisher.skipsBooks = true;
      }
      // A book that was equal may have skipped a change and its undoing, and be changing anew.
      // A snapshot of an old state was held back, or else the market has returned to that state.
      position = wasEqual || (snapshot && afterAnyLag) ? Position.UNSURE : Position.BEHIND;
      trailedNs = isEqual() ? Times.NONE : nowNs;
      if (queue.size() == 0) {
        level();
      }
      if (isEqual() && !afterAnyLag) {
        source.noteLag(nowNs - publishedNs);
      }
    } else if ((afterAnyLag && nowNs - trailedNs >= MAX_LAG_NS) || (first && isQueueWhole())) {
      moveAhead();
    } else {
      // The serving source may have left this state out, so it can be older or newer.
      position = Position.UNSURE;
    }
  }

  /** Whether the queue holds every state that the market had, as far as is known. */
  private boolean isQueueWhole() {
    return !hasHoles && publisher != null && !publisher.skipsBooks;
  }

  private boolean staysAhead(Source from, boolean skips, long nowNs) {
    int matched = queue.removeThrough(publishedState);
    from.skipsBooks |= matched > 1 && !skips;
    if (queue.size() == 0) {
      level();
      return true;
    }
    // A state that matches none may be one that was dropped, but not after a later one has matched.
    if (matched > 0 || (dropped > 0 && nowNs - ownNs < MAX_LAG_NS)) {
      dropped = matched > 0 ? 0 : dropped - 1;
      unansweredSinceNs = Math.max(unansweredSinceNs, nowNs);
      return true;
    }
    return false;
  }

  private void fallBehind(boolean skips, long nowNs) {
    boolean unsure = position == Position.AHEAD || position == Position.UNSURE;
    if (position == Position.AHEAD) {
      level();
    }
    position = unsure && nowNs - ownNs < MAX_LAG_NS ? Position.UNSURE : Position.BEHIND;
    hasHoles |= !queue.add(publishedState) || skips;
    unansweredSinceNs = Times.NEVER;
  }

  private void moveAhead() {
    level();
    if (!isEqual()) {
      position = Position.AHEAD;
      queue.add(ownState);
    }
  }

  private void level() {
    position = Position.LEVEL;
    queue.clear();
    hasHoles = false;
    dropped = 0;
  }

  /** States that still wait after any lag, between equal books, were conflated by one side. */
  private void forgetConflated(long nowNs) {
    if (isEqual() && nowNs - Math.max(ownNs, publishedNs) >= MAX_LAG_NS) {
      level();
    }
  }

  /**
   * Follows the depth that both sides carry. A new depth needs new states of the present books.
   *
   * @param own null while this source doubts its book, whose last state then matches no other
   */
  void prepare(@Nullable Source other, @Nullable BookView own, BookView published, long nowNs) {
    forgetConflated(nowNs);
    int common = other == null ? depth : source.depthInCommonWith(other);
    if (common == depth) {
      return;
    }
    depth = common;
    ownState = own == null ? ownState : StateQueue.stateOf(own, depth);
    publishedState = StateQueue.stateOf(published, depth);
    if (queue.size() > 0) {
      hasHoles |= queue.size() > 1;
      dropped += queue.size() - 1;
      queue.clear();
      queue.add(isBehind() ? publishedState : ownState);
    }
  }

  /** Whether this source has yet to send some published states, even if its book is equal. */
  boolean isBehind() {
    return position == Position.BEHIND || position == Position.UNSURE;
  }

  private boolean isEqual() {
    return hasOwn && publisher != null && ownState == publishedState;
  }
}
