package dev.lonja.internal.history;

import static java.util.Objects.requireNonNull;

import dev.lonja.internal.fanout.Cursor;
import dev.lonja.internal.fanout.Hub;
import dev.lonja.internal.fanout.HubLimits;
import dev.lonja.internal.journal.Hole;
import dev.lonja.internal.journal.Reading;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.EventLog;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * A hub that stands for a past moment, and moves on by what was recorded, in small steps. It knows
 * only what was known then, and in a hole every book is stale. One thread at a time owns it.
 */
public final class Playback implements AutoCloseable {
  private static final int FEW_FACTS = 4096;

  /** No bar or interval is longer. After it the hub only beats, and a hole may last for years. */
  private static final long LONGEST_WAIT_NS = 25 * 3600 * Times.SECOND;

  /** What any reading holds, and what an instrument holds beside its records. */
  private static final long FIXED_BYTES = 1 << 20;

  private static final long INSTRUMENT_BYTES = 900;

  /** What an instrument with a ten-level book holds, in all. */
  private static final long DEFERRED_BYTES = 2700;

  /** How a playback is used. */
  public enum Use {
    /** Events keep the numbers that they had. */
    SNAPSHOTS,
    /** Events get rising numbers, whichever run they are of. */
    STREAM,
    /** The same, for a reader who may leave many facts waiting. */
    INTERVAL_STREAM
  }

  /** A way for books to go past the hub, straight from the journal to one stream. */
  interface Bypass {
    boolean wants(InstrumentId id);

    void add(EventRecord book, long seq);
  }

  private final Reading reading;
  private final Hub hub;
  private final Use use;
  private final Applier applier = new Applier();

  /** The topics that have yet to learn of the hole that is being entered. */
  private final ArrayDeque<Topic> unaware = new ArrayDeque<>();

  private @Nullable Bypass bypass;
  private boolean owesGap;
  private boolean gapsBetweenRuns = true;
  private boolean pastEnd;
  private @Nullable LiveLog liveLog;

  /** The number of the last event that came from the live log, if that is ahead of the journal. */
  private long liveSeq;

  private int statesRead;
  private long nowNs;
  private long publishedNs;
  private @Nullable Hole hole;
  private @Nullable Event last;

  public Playback(Reading reading, Use use) {
    this.reading = reading;
    this.use = use;
    hub = new Hub(0, use == Use.INTERVAL_STREAM ? HubLimits.DEFAULT : new HubLimits(2, FEW_FACTS));
  }

  public Hub hub() {
    return hub;
  }

  /** The recorded time that has been reached. */
  public long nowNs() {
    return nowNs;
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
    if (owesGap) {
      stepIntoHole();
      return true;
    }
    long wakeNs = hub.nextWakeNs();
    if (wakeNs <= nowNs || (wakeNs != Times.NEVER && isAtHand(wakeNs, limitNs))) {
      nowNs = Math.max(nowNs, wakeNs);
      hub.flush(nowNs);
      return true;
    }
    if (liveLog != null) {
      boolean more = nextEventNs() != Times.NEVER;
      liveSeq = more ? liveLog.give(applier) : liveSeq;
      return more;
    }
    if (!pastEnd && reading.next(limitNs, applier)) {
      return true;
    }
    if (limitNs == Times.NEVER) {
      return false;
    }
    if (!pastEnd && reading.isAtEnd() && reading.nextNs() < limitNs) {
      endAt(limitNs);
      return true;
    }
    reach(limitNs);
    return false;
  }

  /**
   * Takes a small step towards a cursor of the run that is being read. The cursor may lie within a
   * hole.
   *
   * @param endIsHole whether the time after the journal's end counts as a hole
   */
  boolean step(Cursor cursor, boolean endIsHole) {
    if (owesGap) {
      stepIntoHole();
      return true;
    }
    if (hole != null && (pastEnd || cursor.receivedNs() < hole.toNs())) {
      reach(cursor.receivedNs());
      return false;
    }
    if (reading.nextThrough(cursor.seq(), applier)) {
      return true;
    }
    boolean lacksNext = reading.isAtHole() || (endIsHole && reading.isAtEnd());
    if (lacksNext && cursor.seq() <= reading.seq() && reading.nextNs() <= cursor.receivedNs()) {
      return step(cursor.receivedNs());
    }
    reach(Math.min(cursor.receivedNs(), reading.nextNs()));
    return false;
  }

  /** The earliest time at which there may be more to do. */
  long nextNs() {
    return Math.min(pastEnd ? Times.NEVER : nextEventNs(), hub.nextWakeNs());
  }

  /** Whether all that follows from the last event has been published, so that a cursor is exact. */
  boolean isAtRest() {
    return !owesGap && !reading.isInState() && hub.nextWakeNs() > nowNs;
  }

  Cursor cursor() {
    return new Cursor(reading.epoch(), Math.max(reading.seq(), liveSeq), nowNs);
  }

  /** The hole that the playback is in, if it is in one. */
  @Nullable Hole hole() {
    return hole;
  }

  /** How many full states it has read: one at first, and one after each hole. */
  int statesRead() {
    return statesRead;
  }

  /** The event of the last step, unless that had none or a book. */
  @Nullable Event last() {
    return last;
  }

  /** About how much memory it holds. The journal's reader has its own copy of each record. */
  long bytes() {
    EventLog log = hub.log();
    long held = 2 * log.store().bytes() + INSTRUMENT_BYTES * log.store().size();
    return FIXED_BYTES
        + log.ringBytesHeld()
        + Math.max(held, DEFERRED_BYTES * reading.deferredBooks());
  }

  /** Whether it has read all that another playback of the same run has. */
  boolean hasReached(Playback other) {
    return reading.seq() >= other.liveSeq && (hole == null) == (other.hole == null);
  }

  /** Whether it has read one run up to a time, and the journal goes on to that time. */
  boolean hasRead(long epoch, long timeNs) {
    return !pastEnd && reading.epoch() == epoch && reading.nextNs() >= timeNs;
  }

  /** For a reader who missed only what was published: between two runs, nothing was. */
  void omitGapsBetweenRuns() {
    gapsBetweenRuns = false;
  }

  /** Moves its clock on, where nothing more was received up to that time. */
  void reach(long timeNs) {
    nowNs = Math.max(nowNs, timeNs);
  }

  /** Reads no more, and takes the time from the end of what was read for a hole. */
  void endAt(long untilNs) {
    pastEnd = true;
    enter(reading.beyondEnd(untilNs));
  }

  /** Goes on with the live log, less what was read already. Null goes back to the journal. */
  void follow(@Nullable LiveLog log) {
    updateHub();
    liveLog = log;
  }

  /** Sets or removes the bypass. While there is one, nothing may wait on the hub at a step. */
  void setBypass(@Nullable Bypass next) {
    updateHub();
    bypass = next;
  }

  /** Tells the subscribers of a stretch that is not held. */
  void announce(Reason.Code code, String why, long fromNs, long toNs) {
    hub.publish(Gap.ofMarket("", new Reason(code, why), fromNs, toNs, Sizes.NONE), "", nowNs);
  }

  @Override
  public void close() {
    reading.close();
  }

  /** Whether a time is worth waking at, and everything before it has been published. */
  private boolean isAtHand(long timeNs, long limitNs) {
    if (timeNs > limitNs || timeNs - publishedNs > LONGEST_WAIT_NS) {
      return false;
    }
    long nextNs = pastEnd ? limitNs : nextEventNs();
    return nextNs != Times.NEVER && timeNs <= nextNs;
  }

  private long nextEventNs() {
    return liveLog != null ? liveLog.nextNs(Math.max(reading.seq(), liveSeq)) : reading.nextNs();
  }

  /** Gives the hub the books that went past it, before anything depends on them. */
  private void updateHub() {
    reading.giveDeferred(hub.log()::storeBook);
  }

  private void enter(Hole met) {
    updateHub();
    hole = met;
    reach(met.fromNs());
    owesGap = true;
    hub.log().store().forEach(unaware::add);
  }

  private void stepIntoHole() {
    Hole met = requireNonNull(hole);
    Topic topic = unaware.poll();
    if (topic != null) {
      Unrecorded.publish(hub, topic, new Reason(Reason.Code.NOT_RECORDED, met.reason()), nowNs);
      return;
    }
    owesGap = false;
    if (met.lossy() || gapsBetweenRuns) {
      announce(Reason.Code.NOT_RECORDED, met.reason(), met.fromNs(), met.toNs());
    }
    // A cursor's time within the hole shows that its stream has had the gap.
    reach(met.fromNs() + 1);
  }

  /** Publishes what is read. */
  private final class Applier implements Reading.Listener {
    /** A hole in the journal that the live log may have bridged: the state after it will tell. */
    private @Nullable Hole doubted;

    private boolean bridged;

    /** After a hole, a state becomes known at this time, whenever it was received. */
    private long stateNs;

    private long highestSeq;

    @Override
    public void onHole(Hole met) {
      if (liveSeq > reading.seq()) {
        doubted = met;
      } else {
        enter(met);
      }
    }

    @Override
    public void onState(long timeNs) {
      bridged = doubted != null && reading.seq() <= liveSeq;
      if (doubted != null && !bridged) {
        enter(doubted);
        while (owesGap) {
          stepIntoHole();
          hub.flush(nowNs);
        }
      }
      doubted = null;
      statesRead++;
      if (!bridged) {
        stateNs = nowNs == Times.NONE && hole == null ? Times.NONE : timeNs;
        reach(timeNs);
        hole = null;
        liveSeq = 0;
      }
    }

    @Override
    public void onBook(BookView book, String source, long seq, long receivedNs, int sizeScale) {
      if (!isNew(seq)) {
        return;
      }
      if (bypass != null
          && liveLog == null
          && !reading.isInState()
          && bypass.wants(book.instrument())
          && reading.deferBook()) {
        reach(receivedNs);
        publishedNs = nowNs;
        hub.skipTo(hub.seq() + 1);
        bypass.add(reading.record(), hub.seq());
      } else {
        hub.publishBook(book, source, begin(book.instrument(), seq, receivedNs, sizeScale));
        end();
      }
    }

    @Override
    public void onEntry(Entry entry) {
      if (isNew(entry.seq())) {
        Event event = entry.event();
        if (event instanceof Instrument ended && ended.listing() != Instrument.Listing.LISTED) {
          updateHub();
        }
        long knownNs =
            begin(event.instrument(), entry.seq(), entry.receivedNs(), entry.sizeScale());
        hub.publish(event, entry.source(), knownNs);
        end();
        last = event;
      }
    }

    private boolean isNew(long seq) {
      return reading.isInState() ? !bridged : seq > liveSeq;
    }

    /** Readies the hub for an event, and returns the time at which the event became known. */
    private long begin(@Nullable InstrumentId id, long seq, long receivedNs, int sizeScale) {
      long knownNs = stateNs != Times.NONE && reading.isInState() ? stateNs : receivedNs;
      reach(knownNs);
      publishedNs = nowNs;
      EventLog log = hub.log();
      if (use == Use.SNAPSHOTS) {
        highestSeq = Math.max(log.seq(), seq);
        log.setSeq(seq - 1);
      }
      if (id != null && sizeScale != 0) {
        // The instrument's definition may not have been read.
        log.setSizeScale(log.topicFor(id, knownNs), sizeScale);
      }
      return knownNs;
    }

    private void end() {
      if (use == Use.SNAPSHOTS) {
        hub.log().setSeq(highestSeq);
      }
    }
  }
}
