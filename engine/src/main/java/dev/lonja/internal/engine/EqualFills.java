package dev.lonja.internal.engine;

import dev.lonja.internal.engine.VolumeAccount.Difference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rises in one instrument's volume that may be its unchanged last trade, made again. A
 * source that changes the volume and the last trade in two messages also sends two for such a fill,
 * and a rise without its other half is no evidence.
 */
final class EqualFills {
  /** When a source raises its volume, if it has been seen to do so apart from its last trade. */
  enum VolumeOrder {
    UNKNOWN,
    BEFORE_TRADE,
    AFTER_TRADE
  }

  private final Source source;
  private final VolumeAccount volumes;

  /** The difference that the last update opened, if that update had no new trade. */
  private @Nullable Difference lastRise;

  /** Whether the last update changed neither the volume nor the last trade. */
  private boolean lastChangedNothing;

  EqualFills(Source source, VolumeAccount volumes) {
    this.source = source;
    this.volumes = volumes;
  }

  /**
   * Takes in an update with new trades, and says whether their volume is yet to be stated.
   *
   * @param rise by how much the update raises the stated volume
   */
  boolean onNewTrades(long size, long rise) {
    Difference newest = volumes.differences.peekLast();
    VolumeOrder seen = source.volumeOrder;
    if (rise == 0 && newest == null) {
      seen = VolumeOrder.AFTER_TRADE;
    } else if (rise == 0 && seen == VolumeOrder.UNKNOWN && newest == lastRise) {
      seen = newest != null && newest.volume == size ? VolumeOrder.BEFORE_TRADE : seen;
    }
    if (seen != source.volumeOrder) {
      source.volumeOrder = seen;
      source.count(TradeRules.VOLUME_APART);
    }
    lastRise = null;
    lastChangedNothing = false;
    return rise == 0 && seen == VolumeOrder.AFTER_TRADE;
  }

  /**
   * Takes in an update with no new trade, and returns the difference that may be an equal fill.
   *
   * @param opened the difference that the update has opened, if any
   */
  @Nullable Difference onNoNewTrade(long rise, @Nullable Difference opened) {
    Difference suspect =
        switch (source.volumeOrder) {
          case UNKNOWN -> opened;
          case BEFORE_TRADE -> rise == 0 ? lastRise : null;
          case AFTER_TRADE -> lastChangedNothing ? opened : null;
        };
    lastRise = opened;
    lastChangedNothing = rise == 0;
    return suspect == volumes.differences.peekLast() ? suspect : null;
  }

  /**
   * The suspected fills that a later trade confirms, as the volume before it has risen for good.
   *
   * @param spare the volume that the later trade's message adds, less that of its new trades
   */
  List<Difference> confirmedBy(long spare) {
    if (volumes.differences.isEmpty()) {
      return List.of();
    }
    List<Difference> older = new ArrayList<>(volumes.differences);
    // The newest differences are the volume of the later trade, if that volume came first.
    for (long left = spare; left < 0 && !older.isEmpty(); ) {
      Difference newest = older.remove(older.size() - 1);
      left += newest.isFall ? 0 : newest.volume;
    }
    older.removeIf(difference -> difference.equalFill == null);
    return older;
  }
}
