package dev.lonja.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * Both sides of an instrument's book, and whether to trust them.
 *
 * <p>From a connector, {@code LIVE} says only that this book is whole. The engine lowers the state
 * while the feed itself is not live, and fills in the phase.
 *
 * @param composition only for a cross-market instrument
 */
public record Book(
    InstrumentId instrument,
    Levels bids,
    Levels asks,
    State state,
    @Nullable Reason reason,
    Phase phase,
    long timeNs,
    @Nullable Composition composition)
    implements Event {

  /** How far a book can be trusted, best first. */
  public enum State {
    LIVE,
    RECOVERING,
    STALE
  }

  /** A venue's own book. */
  public Book(
      InstrumentId instrument,
      Levels bids,
      Levels asks,
      State state,
      @Nullable Reason reason,
      Phase phase,
      long timeNs) {
    this(instrument, bids, asks, state, reason, phase, timeNs, null);
  }

  /** A connector's book, both sides of which are current. */
  public static Book whole(InstrumentId instrument, Levels bids, Levels asks, long timeNs) {
    return new Book(instrument, bids, asks, State.LIVE, null, Phase.UNKNOWN, timeNs);
  }

  /** A connector's book that may be wrong until the venue sends it again. */
  public static Book doubtful(
      InstrumentId instrument, Levels bids, Levels asks, Reason reason, long timeNs) {
    return new Book(instrument, bids, asks, State.RECOVERING, reason, Phase.UNKNOWN, timeNs);
  }

  /** The levels on its deeper side. */
  public int depth() {
    return Math.max(bids.depth(), asks.depth());
  }

  @Override
  public EventType type() {
    return EventType.BOOK;
  }
}
