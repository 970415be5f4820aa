package dev.lonja.internal.feed;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BookView;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import org.jspecify.annotations.Nullable;

/** One feed's book of one instrument, which changes in place. One thread owns it. */
public final class SourceBook implements BookView {
  private static final Reason SIDE_NOT_SENT =
      new Reason(
          Reason.Code.AWAITING_REFRESH, "the venue has not sent both sides of this book yet");

  private final InstrumentId instrument;
  private final LevelBuffer bids = new LevelBuffer();
  private final LevelBuffer asks = new LevelBuffer();
  private boolean hasBids;
  private boolean hasAsks;
  private @Nullable Reason doubt = SIDE_NOT_SENT;
  private long timeNs;

  public SourceBook(InstrumentId instrument) {
    this.instrument = instrument;
  }

  /** Takes an item of a batch that updates this book. */
  public void update(Batch.Item item) {
    update(item.bids(), item.asks(), item.doubt(), item.timeNs());
  }

  /** A null side is unchanged. The book is in doubt until each side has been given once. */
  public void update(
      @Nullable BookSide nextBids,
      @Nullable BookSide nextAsks,
      @Nullable Reason nextDoubt,
      long venueNs) {
    if (nextBids != null) {
      bids.set(nextBids);
      hasBids = true;
    }
    if (nextAsks != null) {
      asks.set(nextAsks);
      hasAsks = true;
    }
    doubt = nextDoubt != null || (hasBids && hasAsks) ? nextDoubt : SIDE_NOT_SENT;
    timeNs = venueNs;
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
    return doubt == null ? Book.State.LIVE : Book.State.RECOVERING;
  }

  @Override
  public @Nullable Reason reason() {
    return doubt;
  }

  @Override
  public Phase phase() {
    return Phase.UNKNOWN;
  }

  @Override
  public long timeNs() {
    return timeNs;
  }

  @Override
  public boolean crossed() {
    return false;
  }

  @Override
  public @Nullable Composition composition() {
    return null;
  }
}
