package dev.lonja.internal.engine;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import org.jspecify.annotations.Nullable;

/**
 * The book of an instrument as it was last published. It borrows the sides of its origin, and must
 * be given others before those change, unless the change is published at once.
 */
final class ShownBook implements BookView {
  private final InstrumentId instrument;
  private BookSide bids = Levels.EMPTY;
  private BookSide asks = Levels.EMPTY;
  private Book.State state = Book.State.STALE;
  private @Nullable Reason reason;
  private Phase phase = Phase.UNKNOWN;
  private long timeNs;
  private boolean crossed;

  ShownBook(InstrumentId instrument) {
    this.instrument = instrument;
  }

  void borrowLevels(BookView origin) {
    bids = origin.bids();
    asks = origin.asks();
    timeNs = origin.timeNs();
  }

  /** Takes a copy of the borrowed sides. */
  void keepLevels() {
    bids = bids.toLevels();
    asks = asks.toLevels();
  }

  void set(Book.State nextState, @Nullable Reason why, Phase nextPhase, boolean isCrossed) {
    state = nextState;
    reason = why;
    phase = nextPhase;
    crossed = isCrossed;
  }

  @Override
  public InstrumentId instrument() {
    return instrument;
  }

  @Override
  public BookSide bids() {
    return bids;
  }

  @Override
  public BookSide asks() {
    return asks;
  }

  @Override
  public Book.State state() {
    return state;
  }

  @Override
  public @Nullable Reason reason() {
    return reason;
  }

  @Override
  public Phase phase() {
    return phase;
  }

  @Override
  public long timeNs() {
    return timeNs;
  }

  @Override
  public boolean crossed() {
    return crossed;
  }

  @Override
  public @Nullable Composition composition() {
    return null;
  }
}
