package dev.lonja.internal.model;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a cross-market book is worked out from. */
public record Composition(List<Part> parts) {
  /**
   * One instrument behind the book.
   *
   * @param bids in a merged book, this part's share of each level, which may be 0; else empty
   */
  public record Part(
      InstrumentId instrument,
      Book.State state,
      @Nullable Reason reason,
      Phase phase,
      Levels bids,
      Levels asks) {}

  public Composition {
    parts = List.copyOf(parts);
  }

  /** Whether a part is not live in a place where one was live before. */
  public boolean hasLostAPart(@Nullable Composition before) {
    for (int i = 0; before != null && i < Math.min(parts.size(), before.parts.size()); i++) {
      if (before.parts.get(i).state == Book.State.LIVE && parts.get(i).state != Book.State.LIVE) {
        return true;
      }
    }
    return false;
  }

  /**
   * The first level at which the shares differ: 0 if more than shares does, and {@link
   * Integer#MAX_VALUE} if nothing does.
   */
  public int firstDifference(@Nullable Composition other) {
    if (other == null || parts.size() != other.parts.size()) {
      return 0;
    }
    int first = Integer.MAX_VALUE;
    for (int i = 0; i < parts.size(); i++) {
      Part mine = parts.get(i);
      Part theirs = other.parts.get(i);
      if (!mine.instrument.equals(theirs.instrument)
          || mine.state != theirs.state
          || mine.phase != theirs.phase
          || !Objects.equals(mine.reason, theirs.reason)) {
        return 0;
      }
      first = Math.min(first, mine.bids.firstDifference(theirs.bids));
      first = Math.min(first, mine.asks.firstDifference(theirs.asks));
    }
    return first;
  }
}
