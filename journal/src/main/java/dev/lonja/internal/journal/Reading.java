package dev.lonja.internal.journal;

import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.InstrumentId;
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

  /** Is told what is read. */
  public interface Listener {
    void onEntry(Entry entry);

    /** These are the next few entries, of which it is about to be told one by one. */
    default void expect(List<Entry> entries) {}

    /** All the state that there was at a time: first of all, and again after each hole. */
    void onState(List<Entry> state, long timeNs);

    void onHole(Hole hole);
  }

  private final Walk walk;
  private final BlockReader blocks;
  private List<Entry> entries = List.of();
  private int next;
  private @Nullable Hole hole;
  private @Nullable List<Entry> state;
  private boolean needsState = true;
  private boolean atEnd;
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
    if (next < entries.size()) {
      return entries.get(next).seq() <= lastSeq && give(listener);
    }
    return hole == null && (state != null ? giveState(state, listener) : load());
  }

  /** Whether the last step failed because the journal holds no more, so far. */
  public boolean isAtEnd() {
    return atEnd;
  }

  /** The earliest limit at which {@link #next} would take a step. */
  public long nextNs() {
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
    if (next == 0) {
      listener.expect(entries);
    }
    Entry entry = entries.get(next++);
    seq = entry.seq();
    if (next == entries.size() && blocks.hasMore()) {
      entries = Objects.requireNonNullElse(walk.parse((block, file) -> blocks.more()), List.of());
      next = 0;
    } else if (next == entries.size()) {
      seq = walk.block().seq();
    }
    listener.onEntry(entry);
    return true;
  }

  private boolean giveState(List<Entry> whole, Listener listener) {
    state = null;
    epoch = walk.epoch();
    seq = walk.block().seq();
    listener.onState(whole, walk.reachedNs());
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
}
