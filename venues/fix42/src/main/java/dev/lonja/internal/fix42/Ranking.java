package dev.lonja.internal.fix42;

import dev.lonja.internal.fix.SideBuilder;

/** Finds which way one side runs. A contract quoted as a rate has its best bid lowest. */
final class Ranking {
  private final boolean usuallyHighestFirst;
  private long bestPosition;
  private long bestPrice;
  private long worstPosition;
  private long worstPrice;

  Ranking(boolean usuallyHighestFirst) {
    this.usuallyHighestFirst = usuallyHighestFirst;
  }

  void clear() {
    bestPosition = Long.MAX_VALUE;
    worstPosition = SideBuilder.NO_POSITION;
  }

  /** Notes an entry's MDEntryPositionNo (290), if it has one. */
  void note(long position, long price) {
    if (position != SideBuilder.NO_POSITION && position < bestPosition) {
      bestPosition = position;
      bestPrice = price;
    }
    if (position > worstPosition) {
      worstPosition = position;
      worstPrice = price;
    }
  }

  boolean isHighestFirst() {
    boolean tells = bestPosition < worstPosition && bestPrice != worstPrice;
    return tells ? bestPrice > worstPrice : usuallyHighestFirst;
  }
}
