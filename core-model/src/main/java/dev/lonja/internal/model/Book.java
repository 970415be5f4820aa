package dev.lonja.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * Both sides of an instrument's book, and whether to trust them.
 *
 * <p>From a connector, {@code LIVE} says only that this book is whole. The engine lowers the state
 * while the feed itself is not live, and fills in the phase.
 *
 * @param crossed whether its best bid meets or passes its best ask. The engine sets this on a
 *     venue's book, and only in a phase that {@link Phase#mayBeContinuous}.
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
    boolean crossed,
    @Nullable Composition composition)
    implements Event, BookView {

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
    this(instrument, bids, asks, state, reason, phase, timeNs, false, null);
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

  /** Whether the best bid meets or passes the best ask. A rate's bid lies above its ask. */
  public static boolean crosses(BookSide bids, BookSide asks, boolean rate) {
    long bid = bids.bestPrice();
    long ask = asks.bestPrice();
    return bid != Prices.NONE && ask != Prices.NONE && (rate ? bid <= ask : bid >= ask);
  }

  @Override
  public Book toBook() {
    return this;
  }

  @Override
  public EventType type() {
    return EventType.BOOK;
  }
}
