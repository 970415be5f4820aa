package dev.lonja.internal.journal;

import dev.lonja.internal.codec.BlockDecoder;
import dev.lonja.internal.codec.LaneDecoder;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.format1.BlockReader;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.log.Topic;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.records.EventRecord;
import java.io.IOException;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The recorded events in order, from a full state on. One thread at a time owns it. */
public final class Reading implements AutoCloseable {
  /**
   * What to read. Events that concern no one instrument are always read.
   *
   * @param instruments is asked when the reader meets an instrument, and its answer is kept
   */
  public record Filter(Predicate<InstrumentId> instruments, States states) {
    public static final Filter ALL = new Filter(id -> true, States.ALL);
    public static final Filter FACTS = new Filter(id -> true, States.NONE);
  }

  /** How much of the instruments' state to read. Facts alone are read many times faster. */
  public enum States {
    ALL,
    FIRST,
    DEFINITIONS,
    NONE
  }

  /** Is told what is read. A book or a record is valid only during the call. */
  public interface Listener {
    /** All the state of a time follows. It comes first of all, and again after each hole. */
    void onState(long timeNs);

    void onHole(Hole hole);

    void onEntry(Entry entry);

    /** Takes a book. An instrument's id and a source's name stay the same objects. */
    default void onBook(BookView book, String source, long seq, long receivedNs, int sizeScale) {
      onEntry(new Entry(book.toBook(), source, seq, receivedNs, sizeScale));
    }

    /** Takes any other event. */
    default void onRecord(EventRecord record) {
      onEntry(Entry.of(record));
    }
  }

  private static final int ALL_SLOTS = (1 << Topic.SLOTS) - 1;

  private final Walk walk;
  private final Filter filter;
  private BlockDecoder decoder;

  /** The decoder that holds the deferred books. After a hole, that is the one before. */
  private BlockDecoder deferring;

  private @Nullable Hole hole;
  private int states;
  private boolean stateIsDue;
  private boolean inState;

  /** Whether the block in hand has events left to give. */
  private boolean inBlock;

  private boolean endedData;
  private boolean atEnd;
  private long epoch;
  private long seq;

  Reading(Walk walk, Filter filter) {
    this.walk = walk;
    this.filter = filter;
    decoder = new BlockReader(filter.instruments());
    deferring = decoder;
  }

  /**
   * Takes one step, unless the next thing came after the limit or there is none. A step may be a
   * block with nothing wanted in it, so that no call takes long. A state that has begun ignores the
   * limit.
   */
  public boolean next(long limitNs, Listener listener) {
    endedData = false;
    if (inState) {
      return inBlock ? give(listener) : load();
    }
    Hole met = hole;
    if (met != null) {
      if (met.fromNs() >= limitNs) {
        return false;
      }
      hole = null;
      listener.onHole(met);
      return true;
    }
    return nextNs() <= limitNs && step(listener);
  }

  /** The same, with the number of an event for a limit. It stops at any hole. */
  public boolean nextThrough(long lastSeq, Listener listener) {
    return hole == null && (!hasUpdate() || decoder.nextSeq() <= lastSeq) && step(listener);
  }

  /** Whether the events being given are those of a full state. */
  public boolean isInState() {
    return inState;
  }

  /** Whether the next step would tell of a hole. */
  public boolean isAtHole() {
    return hole != null;
  }

  /** Whether the last step failed because the journal holds no more, so far. */
  public boolean isAtEnd() {
    return atEnd;
  }

  /** The earliest limit at which {@link #next} would take a step. */
  public long nextNs() {
    return hole != null ? hole.fromNs() + 1 : hasUpdate() ? decoder.nextNs() : walk.reachedNs();
  }

  /** At the end, the hole that follows. */
  public Hole beyondEnd(long untilNs) {
    String reason = Objects.requireNonNullElse(walk.damageAtEnd(), "the recording ends here");
    return Hole.lost(Math.min(walk.reachedNs(), untilNs), untilNs, reason);
  }

  /**
   * The record of the event being given, even of a book, with its run and its venue's position.
   * Format 1 has 0 for both.
   */
  public EventRecord record() {
    return decoder.record();
  }

  /**
   * Spares a listener the copy of the book being given: the reader holds each instrument's latest
   * book anyway. Take them with {@link #giveDeferred} when a hole is met, at the latest.
   *
   * @return false if this part of the journal is of format 1, which cannot do that
   */
  public boolean deferBook() {
    deferring = decoder;
    return decoder.deferBook();
  }

  public int deferredBooks() {
    return deferring.deferredBooks();
  }

  /** Gives the latest book of each instrument that has had one deferred since the last call. */
  public void giveDeferred(Consumer<Entry> action) {
    deferring.giveDeferred(action);
    deferring = decoder;
  }

  /** The epoch of the run of the last event given. */
  public long epoch() {
    return epoch;
  }

  /** Every event of that run up to this number has been given, or was not wanted. */
  public long seq() {
    return seq;
  }

  @Override
  public void close() {
    walk.close();
  }

  /** Whether the last call of {@link #next} finished a block of data. */
  boolean hasEndedData() {
    return endedData;
  }

  private boolean hasUpdate() {
    return inBlock && !inState && !stateIsDue;
  }

  private boolean step(Listener listener) {
    return stateIsDue ? beginState(listener) : inBlock ? give(listener) : load();
  }

  private boolean beginState(Listener listener) {
    stateIsDue = false;
    inState = true;
    epoch = walk.opening().epoch();
    seq = walk.block().extent.seq();
    listener.onState(walk.reachedNs());
    afterBlock();
    return true;
  }

  private boolean give(Listener listener) {
    long eventSeq = decoder.nextSeq();
    long receivedNs = decoder.nextNs();
    try {
      decoder.take();
    } catch (MalformedException e) {
      return abandonBlock(e);
    }
    inBlock = decoder.hasNext();
    seq = inState ? seq : inBlock ? eventSeq : walk.block().extent.seq();
    BookView book = decoder.book();
    if (book != null) {
      listener.onBook(book, decoder.source(), eventSeq, receivedNs, decoder.sizeScale());
    } else {
      listener.onRecord(decoder.record());
    }
    afterBlock();
    return true;
  }

  private boolean load() {
    atEnd = !walk.next();
    if (atEnd) {
      inState = false;
      return false;
    }
    Block block = walk.block();
    boolean begins = states == 0 || walk.holeBefore() != null;
    try {
      if (begins) {
        inState = false;
        decoder =
            block.format == 1
                ? new BlockReader(filter.instruments())
                : new LaneDecoder(filter.instruments(), walk.opening().run());
        decoder.begin(block, true, slots(states == 0));
        states++;
        hole = walk.holeBefore();
        stateIsDue = true;
      } else if (inState || block.kind == Block.DATA) {
        decoder.begin(block, inState, slots(inState && states == 1));
      } else if (block.kind == Block.STATE) {
        decoder.skipState(block, slots(false));
      }
    } catch (IOException | MalformedException e) {
      return abandonBlock(e);
    }
    inBlock = decoder.hasNext();
    if (!begins) {
      seq = inBlock ? seq : block.extent.seq();
      afterBlock();
    }
    return true;
  }

  private void afterBlock() {
    if (!inBlock) {
      inState &= walk.block().kind == Block.STATE_PART;
      endedData = walk.block().kind == Block.DATA;
    }
  }

  private boolean abandonBlock(Exception why) {
    inBlock = false;
    inState = false;
    walk.abandonBlock(why);
    return true;
  }

  /** A bit for each slot of the instruments' state that is to be read. */
  private int slots(boolean isFirstState) {
    return switch (filter.states()) {
      case ALL -> ALL_SLOTS;
      case FIRST -> isFirstState ? ALL_SLOTS : 0;
      case DEFINITIONS -> 1 << Topic.DEFINITION;
      case NONE -> 0;
    };
  }
}
