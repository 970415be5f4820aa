package dev.lonja.internal.mexfix;

import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import java.time.LocalDate;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The statistics in one snapshot, and then of the day so far. */
final class MexFixFigures {
  @Nullable LastTrade trade;
  long volume = Sizes.NONE;
  long auctionPrice = Prices.NONE;

  /** The latest trade that set the last price. */
  private @Nullable LastTrade last;

  private long open = Prices.NONE;
  private long high = Prices.NONE;
  private long low = Prices.NONE;
  private long settlement = Prices.NONE;
  private long previousSettlement = Prices.NONE;
  private long unflaggedSettlement = Prices.NONE;
  private long openInterest = Sizes.NONE;
  private @Nullable String delta;

  static boolean knows(char entryType) {
    return "24678BC".indexOf(entryType) >= 0;
  }

  void take(Entry entry) {
    switch (entry.type) {
      case '2' -> takeTrade(entry);
      case '4' -> {
        if (entry.isFlagged('5')) {
          auctionPrice = entry.price;
        } else if (!entry.isFlagged('4')) {
          open = entry.price;
        }
      }
      case '6' -> {
        long price = entry.price == Prices.NONE ? 0 : entry.price;
        if (entry.isFlagged('1')) {
          settlement = price;
        } else if (entry.isFlagged('4')) {
          previousSettlement = price;
        } else if (!entry.isFlagged('5')) {
          unflaggedSettlement = price;
        }
        delta = entry.delta;
      }
      case '7' -> high = entry.price;
      case '8' -> low = entry.price;
      case 'B' -> volume = entry.size;
      default -> openInterest = entry.size;
    }
  }

  /** Each of these entries must have a price, so before any trade a 0 stands for none. */
  void dropPlaceholders() {
    if (trade == null) {
      open = open == 0 ? Prices.NONE : open;
      high = high == 0 ? Prices.NONE : high;
      low = low == 0 ? Prices.NONE : low;
    }
  }

  /** What two messages have in common if they say the same. */
  Object content() {
    return Arrays.asList(
        trade,
        volume,
        open,
        high,
        low,
        auctionPrice,
        settlement,
        previousSettlement,
        unflaggedSettlement,
        openInterest);
  }

  boolean isSettled() {
    return settlement != Prices.NONE;
  }

  /** Whether the message says that its day's settlement price has yet to be set. */
  boolean isUnsettled() {
    return !isSettled() && previousSettlement != Prices.NONE;
  }

  /** Whether there has been any trading, or a close, in the session that these are of. */
  boolean showsASession() {
    return trade != null || volume > 0 || high != Prices.NONE || isSettled();
  }

  /**
   * Whether these have the volume and the last trade of the earlier figures. A message that repeats
   * the volume would repeat the last trade too.
   */
  boolean showsTradingOf(MexFixFigures earlier) {
    boolean sameTrade =
        trade == null
            ? earlier.trade == null || volume == Sizes.NONE
            : trade.isSameAs(earlier.trade);
    return sameTrade && (volume == earlier.volume || volume == Sizes.NONE);
  }

  /**
   * Places a settlement price that has no flag (286). It is the previous day's until it changes. If
   * it is first seen when the market is closed, it may be of either day.
   */
  void placeSettlement(@Nullable MexFixFigures earlier, boolean closed) {
    if (unflaggedSettlement == Prices.NONE) {
      return;
    }
    long previous = earlier == null ? Prices.NONE : earlier.previousSettlement;
    if (previous != Prices.NONE && previous != unflaggedSettlement) {
      settlement = either(settlement, unflaggedSettlement);
    } else if (previous != Prices.NONE || !closed) {
      previousSettlement = either(previousSettlement, unflaggedSettlement);
    } else {
      return;
    }
    unflaggedSettlement = Prices.NONE;
  }

  /** Keeps what the message left out, but for the traces of trades when the volume says none. */
  void fillFrom(MexFixFigures earlier) {
    if (volume != 0 || earlier.volume <= 0) {
      trade = trade == null ? earlier.trade : trade;
      last = last == null ? earlier.last : last;
      open = either(open, earlier.open);
      high = either(high, earlier.high);
      low = either(low, earlier.low);
      auctionPrice = either(auctionPrice, earlier.auctionPrice);
    }
    if (settlement == Prices.NONE && previousSettlement == Prices.NONE) {
      settlement = earlier.settlement;
      delta = earlier.delta;
    }
    previousSettlement = either(previousSettlement, earlier.previousSettlement);
    volume = volume == Sizes.NONE ? earlier.volume : volume;
    openInterest = openInterest == Sizes.NONE ? earlier.openInterest : openInterest;
  }

  Statistics toStatistics(InstrumentId id, LocalDate day, long timeNs) {
    StatisticsBuilder statistics = Statistics.builder(id, day);
    if (last != null) {
      statistics.last(last.price()).set(Figure.LAST_SIZE, last.size());
      statistics.detail("TickDirection", last.tickDirection());
    }
    if (unflaggedSettlement != Prices.NONE) {
      statistics.detail("SettlementPrice", Prices.format(unflaggedSettlement));
    }
    return statistics
        .set(Figure.OPEN, open)
        .set(Figure.HIGH, high)
        .set(Figure.LOW, low)
        .set(Figure.AUCTION_PRICE, auctionPrice)
        .set(Figure.SETTLEMENT, settlement)
        .set(Figure.PREVIOUS_SETTLEMENT, previousSettlement)
        .volume(volume)
        .set(Figure.OPEN_INTEREST, openInterest)
        .timeNs(timeNs)
        .detail("PriceDelta", delta)
        .build();
  }

  private void takeTrade(Entry entry) {
    boolean older = trade != null && entry.timeNs < trade.timeNs();
    if (entry.size != 0 && entry.price != Prices.NONE && !older) {
      boolean setsLast = entry.conditions.setsLast();
      trade =
          new LastTrade(
              entry.price,
              entry.size,
              entry.timeNs,
              setsLast,
              entry.conditions.aggressor(),
              entry.tickDirection);
      last = setsLast ? trade : last;
    }
  }

  private static long either(long price, long fallback) {
    return price == Prices.NONE ? fallback : price;
  }
}
