package dev.lonja.internal.engine;

import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.feed.Batch;
import dev.lonja.internal.feed.SourceBook;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import org.jspecify.annotations.Nullable;

/**
 * Compares the books of one instrument's sources with the book that was last published as live. It
 * finds a serving source that has stalled, and says when a stalled source may serve again.
 */
final class StandbyWatch {
  static final Rule STALLED =
      new Rule(
          "source_stalled",
          "Another feed's book changed and this feed sent nothing for that instrument within"
              + " failover.stall, so the instrument switched to the other feed.");
  private static final Rule OLDER_BOOK =
      new Rule(
          "older_book_withheld",
          "An instrument switched to this feed while its book was older than the one last shown,"
              + " so the book was stale until this feed caught up.");

  /** An instrument that waits for something is looked at again at least this often. */
  private static final long POLL_NS = Times.SECOND;

  final ConsolidatedInstrument contract;

  /** When the {@link WatchQueue} will look at it; {@link Times#NEVER} if it is not queued. */
  long queuedForNs = Times.NEVER;

  private final WatchQueue queue;

  /** A copy of the book that was last published as live. */
  private final SourceBook published;

  /** Null until a book has been published as live. */
  private @Nullable SourceState publishedFrom;

  /** Whether that source has sent its book since. An equal book that is sent again is an answer. */
  private boolean sentAgain;

  /** Whether a book that was not live has been shown since. */
  private boolean interrupted;

  private boolean withholding;

  /** When the serving source last sent anything for the instrument. */
  private long servedNs;

  private long dueNs = Times.NEVER;

  StandbyWatch(ConsolidatedInstrument contract, WatchQueue queue) {
    this.contract = contract;
    this.queue = queue;
    published = new SourceBook(contract.id);
  }

  /** Whether the instrument waits for a time at which its source or state may change. */
  boolean isWaiting() {
    return dueNs != Times.NEVER && !contract.hasEnded();
  }

  void onServed(long nowNs) {
    servedNs = nowNs;
  }

  /** A source's book is about to change. This is the last chance to look at its present levels. */
  void beforeBook(Batch.Item update, SourceState sourceState, long nowNs) {
    sourceState.source.noteDepth(update.bids());
    sourceState.source.noteDepth(update.asks());
    sourceState.lag.beforeBook(sourceState.wholeBook(), published, nowNs);
  }

  void onBook(BookView book, SourceState sourceState, long nowNs) {
    sentAgain |= sourceState == publishedFrom;
    if (book.state() == Book.State.LIVE) {
      sourceState.lag.onBook(book, nowNs);
      if (sourceState.isStalled() && !sourceState.lag.mayBeOlder()) {
        sourceState.steadyAtNs = nowNs + queue.steadyNs;
      }
    }
  }

  /** The chosen source's book has been shown as live. The result is a copy, until the next call. */
  BookView onPublished(BookView book, SourceState chosen, long nowNs) {
    if (sentAgain || chosen != publishedFrom) {
      boolean skips = chosen.lag.isSeveralAhead() || (interrupted && chosen == publishedFrom);
      for (SourceState sourceState : contract.sourceStates) {
        sourceState.lag.prepare(chosen.source, sourceState.wholeBook(), published, nowNs);
        sourceState.lag.onPublished(book, chosen.source, skips, nowNs);
      }
      published.update(book.bids(), book.asks(), null, book.timeNs());
    }
    publishedFrom = chosen;
    sentAgain = false;
    interrupted = false;
    withholding = false;
    return published;
  }

  /** A book that is not live has been shown. */
  void onInterrupted() {
    interrupted |= publishedFrom != null;
  }

  /** Why the chosen source's book, which is live, is not shown. */
  Reason withhold(SourceState chosen) {
    if (!withholding) {
      chosen.source.count(OLDER_BOOK);
    }
    withholding = true;
    return new Reason(
        Reason.Code.AWAITING_REFRESH, chosen.source.name() + " has not caught up with this book");
  }

  /** Marks the chosen source as stalled if a standby's change has gone unanswered for too long. */
  void review(SourceState chosen, boolean pinned, long nowNs) {
    for (SourceState sourceState : contract.sourceStates) {
      sourceState.lag.review(nowNs);
    }
    if (!pinned && nowNs >= stallsAtNs(chosen)) {
      chosen.steadyAtNs = Times.NEVER;
      chosen.source.count(STALLED);
    }
  }

  /** Asks to be looked at again when time alone may change something. */
  void schedule(SourceState chosen, long nowNs) {
    long stallNs = stallsAtNs(chosen);
    dueNs = stallNs > nowNs ? stallNs : Times.NEVER;
    for (SourceState sourceState : contract.sourceStates) {
      if (sourceState.steadyAtNs > nowNs) {
        dueNs = Math.min(dueNs, sourceState.steadyAtNs);
      }
      if (sourceState.lag.waitsForTime() && sourceState.isBookLive()) {
        dueNs = Math.min(dueNs, nowNs + POLL_NS);
      }
    }
    if (dueNs != Times.NEVER && queuedForNs == Times.NEVER) {
      queue.add(this, Math.min(dueNs, nowNs + Math.min(POLL_NS, queue.stallNs)));
    }
  }

  private long stallsAtNs(SourceState chosen) {
    long sinceNs = Times.NEVER;
    for (SourceState sourceState : contract.sourceStates) {
      if (sourceState != chosen && sourceState.isBookLive()) {
        sinceNs = Math.min(sinceNs, sourceState.lag.unansweredSinceNs());
      }
    }
    return sinceNs == Times.NEVER
            || queue.stallNs == Times.NEVER
            || chosen.isStalled()
            || !chosen.isBookLive()
        ? Times.NEVER
        : Math.max(sinceNs, servedNs) + queue.stallNs;
  }
}
