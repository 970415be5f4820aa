package dev.lonja.internal.journal;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.records.EventRecord;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The recorded events in order, from a full state on. One thread at a time owns it. */
public final class Reading implements AutoCloseable {
  /** What to read. Events that concern no one instrument are always read. */
  public record Filter(Predicate<InstrumentId> instruments, States states) {
    public static final Filter ALL = new Filter(id -> true, States.ALL);
    public static final Filter FACTS = new Filter(id -> true, States.NONE);
  }

  /** How much of the instruments' state to read. Facts alone are read many times faster. */
  public enum States {
    ALL,
    FIRST,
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

  private final Walk walk;
  private final BlockReader blocks;
  private List<Entry> entries = List.of();
  private int next;
  private @Nullable Hole hole;
  private @Nullable List<Entry> state;
  private boolean needsState = true;
  private boolean atEnd;
  private final ArrayDeque<Entry> stateLeft = new ArrayDeque<>();
  private long epoch;
  private long seq;

  Reading(Walk walk, Filter filter) {
    this.walk = walk;
    blocks = new BlockReader(filter);
  }

  /**
   * Takes one step, unless the next thing came after the limit or there is none. A step may be a
   * block with nothing wanted in it, so that no call takes long.
   */
  public boolean next(long limitNs, Listener listener) {
    if (isInState()) {
      hand(stateLeft.element(), listener);
      stateLeft.remove();
      return true;
    }
    if (next < entries.size()) {
      return entries.get(next).receivedNs() <= limitNs && give(listener);
    }
    if (hole != null) {
      Hole met = hole;
      if (met.fromNs() >= limitNs) {
        return false;
      }
      hole = null;
      listener.onHole(met);
      return true;
    }
    if (state != null) {
      return walk.reachedNs() <= limitNs && giveState(state, listener);
    }
    return walk.reachedNs() <= limitNs && load();
  }

  /** The same, with the number of an event for a limit. It stops at any hole. */
  public boolean nextThrough(long lastSeq, Listener listener) {
    if (isInState()) {
      hand(stateLeft.element(), listener);
      stateLeft.remove();
      return true;
    }
    if (next < entries.size()) {
      return entries.get(next).seq() <= lastSeq && give(listener);
    }
    return hole == null && (state != null ? giveState(state, listener) : load());
  }

  /** Whether the last step failed because the journal holds no more, so far. */
  public boolean isAtEnd() {
    return atEnd;
  }

  /** Whether the next step meets a hole. */
  public boolean isAtHole() {
    return hole != null && next >= entries.size();
  }

  /** The earliest limit at which {@link #next} would take a step. */
  public long nextNs() {
    if (isInState()) {
      return walk.reachedNs();
    }
    if (next < entries.size()) {
      return entries.get(next).receivedNs();
    }
    return hole != null ? hole.fromNs() + 1 : walk.reachedNs();
  }

  /** At the end, the hole that follows. */
  public Hole beyondEnd(long untilNs) {
    String reason = Objects.requireNonNullElse(walk.damageAtEnd(), "the recording ends here");
    return new Hole(Math.min(walk.reachedNs(), untilNs), untilNs, reason, true);
  }

  /** The run of the last event given. */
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

  private boolean give(Listener listener) {

    Entry entry = entries.get(next++);
    seq = entry.seq();
    if (next == entries.size() && blocks.hasMore()) {
      entries = Objects.requireNonNullElse(walk.parse((block, file) -> blocks.more()), List.of());
      next = 0;
    } else if (next == entries.size()) {
      seq = walk.block().seq();
    }
    hand(entry, listener);
    return true;
  }

  private boolean giveState(List<Entry> whole, Listener listener) {
    state = null;
    epoch = walk.epoch();
    seq = walk.block().seq();
    stateLeft.addAll(whole);
    listener.onState(walk.reachedNs());
    return true;
  }

  private boolean load() {
    atEnd = !walk.next();
    List<Entry> read = atEnd ? null : walk.parse(blocks::begin);
    if (read == null) {
      return !atEnd;
    }
    if (walk.block().kind() == Block.DATA) {
      entries = read;
      next = 0;
      seq = read.isEmpty() ? walk.block().seq() : seq;
    } else if (needsState || walk.holeBefore() != null) {
      hole = walk.holeBefore();
      state = read;
      needsState = false;
    }
    return true;
  }

  /** Whether the events being given are those of a full state. */
  public boolean isInState() {
    return !stateLeft.isEmpty();
  }

  private static void hand(Entry entry, Listener listener) {
    if (entry.event() instanceof BookView book) {
      listener.onBook(book, entry.source(), entry.seq(), entry.receivedNs(), entry.sizeScale());
    } else {
      listener.onEntry(entry);
    }
  }
}
