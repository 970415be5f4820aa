package dev.lonja.internal.history;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Journal;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A hub that stands for a past moment, and moves on by what was recorded. It knows only what was
 * known then, and in a hole every book is stale. One thread at a time owns it.
 */
public final class Playback implements AutoCloseable {
  private static final int FEW_FACTS = 4096;

  /** No bar or interval is longer. After it the hub only beats, and a hole may last for years. */
  private static final long LONGEST_WAIT_NS = 25 * 3600 * Times.SECOND;

  /** How a playback is used. */
  public enum Use {
    /** Events keep the numbers that they had. */
    SNAPSHOTS,
    /** Events get rising numbers, whichever run they are of. */
    STREAM,
    /** The same, for a reader who may leave many facts waiting. */
    INTERVAL_STREAM
  }

  private final Reading reading;
  private final Hub hub;
  private final Use use;
  private final Reading.Listener listener = new Applier();
  private final ArrayDeque<Entry> tail = new ArrayDeque<>();
  private boolean gapsBetweenRuns = true;
  private boolean following;
  private boolean pastEnd;
  private long tailSeq;
  private long nowNs;
  private long publishedNs;
  private @Nullable Hole hole;
  private @Nullable Event last;

  public Playback(Reading reading, Use use) {
    this.reading = reading;
    this.use = use;
    hub = new Hub(0, use == Use.INTERVAL_STREAM ? HubLimits.DEFAULT : new HubLimits(2, FEW_FACTS));
  }

  /** The state with everything that was received up to a time, and at it. */
  public static Playback asOf(Journal journal, long timeNs, Reading.Filter filter) {
    Playback playback = new Playback(journal.read(timeNs, filter), Use.SNAPSHOTS);
    try {
      playback.advanceTo(timeNs);
      return playback;
    } catch (RuntimeException e) {
      playback.close();
      throw e;
    }
  }

  public Hub hub() {
    return hub;
  }

  /** The recorded time that has been reached. */
  public long nowNs() {
    return nowNs;
  }

  /** The earliest time at which there may be more to do. */
  public long nextNs() {
    long eventNs = following ? nextOfTailNs() : pastEnd ? Times.NEVER : reading.nextNs();
    return Math.min(eventNs, hub.nextWakeNs());
  }

  public Cursor cursor() {
    return new Cursor(reading.epoch(), Math.max(reading.seq(), tailSeq), nowNs);
  }

  /** The hole that it is in, if it is in one. */
  public @Nullable Hole hole() {
    return hole;
  }

  /** The event of the last step, if that had one. */
  public @Nullable Event last() {
    return last;
  }

  /** For a reader who missed only what was published: between two runs, nothing was. */
  public void omitGapsBetweenRuns() {
    gapsBetweenRuns = false;
  }

  public void advanceTo(long timeNs) {
    boolean more = true;
    while (more) {
      more = step(timeNs);
    }
  }

  /**
   * Takes a small step, and says false once the limit is reached. What the journal lacks up to a
   * limit is a hole, but {@link Times#NEVER} only goes as far as there is anything.
   */
  public boolean step(long limitNs) {
    last = null;
    long wakeNs = hub.nextWakeNs();
    if (wakeNs != Times.NEVER && wakeNs <= limitNs && isAtHand(wakeNs, limitNs)) {
      nowNs = Math.max(nowNs, wakeNs);
      hub.flush(nowNs);
      return true;
    }
    if (following) {
      return stepInTail();
    }
    if (!pastEnd && reading.next(limitNs, listener)) {
      finishState();
      return true;
    }
    if (limitNs == Times.NEVER) {
      return false;
    }
    if (!pastEnd && reading.isAtEnd() && reading.nextNs() < limitNs) {
      endAt(limitNs);
      return true;
    }
    nowNs = Math.max(nowNs, limitNs);
    return false;
  }

  /** Takes a small step towards a cursor of the run that is being read. */
  public boolean step(Cursor cursor) {
    if (reading.nextThrough(cursor.seq(), listener)) {
      finishState();
      return true;
    }
    nowNs = Math.max(nowNs, Math.min(cursor.receivedNs(), reading.nextNs()));
    return false;
  }

  /** Moves its clock on, where nothing more was received up to that time. */
  public void reach(long timeNs) {
    nowNs = Math.max(nowNs, timeNs);
  }

  /** Reads no more, and takes the time from the end of what was read for a hole. */
  public void endAt(long untilNs) {
    pastEnd = true;
    enter(reading.beyondEnd(untilNs));
  }

  /** Goes on with what the live hub has published, less what was read already. */
  public void follow(List<Entry> published) {
    following = true;
    tail.addAll(published);
  }

  /** Goes back to reading the journal, from where it has got to. */
  public void stopFollowing() {
    following = false;
  }

  /** Tells the subscribers of a stretch that is not held. */
  public void announce(Reason.Code code, String why, long fromNs, long toNs) {
    hub.publish(Gap.ofMarket("", new Reason(code, why), fromNs, toNs, Sizes.NONE), "", nowNs);
  }

  @Override
  public void close() {
    reading.close();
  }

  /** Whether a time is worth waking at, and everything before it has been published. */
  private boolean isAtHand(long timeNs, long limitNs) {
    if (timeNs - publishedNs > LONGEST_WAIT_NS) {
      return false;
    }
    if (following) {
      return !tail.isEmpty() && timeNs <= nextOfTailNs();
    }
    return timeNs <= (pastEnd ? (limitNs == Times.NEVER ? nowNs : limitNs) : reading.nextNs());
  }

  private void finishState() {
    while (reading.isInState()) {
      reading.next(Times.NEVER, listener);
    }
  }

  private long nextOfTailNs() {
    return tail.isEmpty() ? Times.NEVER : tail.element().receivedNs();
  }

  private boolean stepInTail() {
    Entry entry = tail.poll();
    if (entry != null && entry.seq() > Math.max(reading.seq(), tailSeq)) {
      publish(entry);
      tailSeq = entry.seq();
    }
    return entry != null;
  }

  private void publish(Entry entry) {
    nowNs = Math.max(nowNs, entry.receivedNs());
    publishedNs = nowNs;
    last = entry.event();
    if (use == Use.SNAPSHOTS) {
      hub.restore(entry);
    } else {
      hub.republish(entry);
    }
  }

  private void enter(Hole met) {
    hole = met;
    nowNs = Math.max(nowNs, met.fromNs());
    Reason reason = new Reason(Reason.Code.NOT_RECORDED, met.reason());
    for (Entry entry : hub.state()) {
      if (entry.event() instanceof FeedStatus feed) {
        hub.publish(down(feed, reason, nowNs), entry.source(), nowNs);
      } else if (entry.event() instanceof Book book) {
        hub.publish(stale(book, reason), entry.source(), nowNs);
      }
    }
    if (met.lossy() || gapsBetweenRuns) {
      announce(reason.code(), reason.text(), met.fromNs(), met.toNs());
    }
  }

  private static Book stale(Book book, Reason reason) {
    Composition composition = book.composition();
    if (composition != null) {
      composition =
          new Composition(composition.parts().stream().map(part -> stale(part, reason)).toList());
    }
    return new Book(
        book.instrument(),
        book.bids(),
        book.asks(),
        Book.State.STALE,
        reason,
        book.phase(),
        book.timeNs(),
        book.crossed(),
        composition);
  }

  private static Composition.Part stale(Composition.Part part, Reason reason) {
    return new Composition.Part(
        part.instrument(), Book.State.STALE, reason, part.phase(), part.bids(), part.asks());
  }

  private static FeedStatus down(FeedStatus feed, Reason reason, long sinceNs) {
    return new FeedStatus(
        feed.feed(),
        feed.venueType(),
        feed.market(),
        FeedStatus.State.DOWN,
        reason,
        null,
        sinceNs,
        List.of());
  }

  private final class Applier implements Reading.Listener {
    /** A hole in the journal that the tail may have bridged: the state after it will tell. */
    private @Nullable Hole doubted;

    private boolean bridged;
    private boolean first;

    @Override
    public void onEntry(Entry entry) {
      if (reading.isInState()) {
        if (!bridged) {
          // After a hole, this is when it became known, whenever it was received.
          long knownNs = first ? entry.receivedNs() : reading.nextNs();
          publish(
              new Entry(entry.event(), entry.source(), entry.seq(), knownNs, entry.sizeScale()));
        }
      } else if (entry.seq() > tailSeq) {
        publish(entry);
      }
    }

    @Override
    public void onState(long timeNs) {
      Hole met = doubted;
      doubted = null;
      bridged = met != null && reading.seq() <= tailSeq;
      if (bridged) {
        return;
      }
      if (met != null) {
        enter(met);
      }
      first = nowNs == Times.NONE && hole == null;
      nowNs = Math.max(nowNs, timeNs);
      hole = null;
      tailSeq = 0;
    }

    @Override
    public void onHole(Hole met) {
      if (tailSeq > reading.seq()) {
        doubted = met;
      } else {
        enter(met);
      }
    }
  }
}
