package dev.lonja.internal.mexfix;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.Times;
import java.time.LocalDate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The statistics in one snapshot, and then of the day so far. */
final class Figures {
  long last = Prices.NONE;
  long lastSize = Sizes.NONE;
  long lastTimeNs = Times.NONE;
  long volume = Sizes.NONE;
  @Nullable String tickDirection;

  private long open = Prices.NONE;
  private long high = Prices.NONE;
  private long low = Prices.NONE;
  private long auctionPrice = Prices.NONE;
  private long settlement = Prices.NONE;
  private long previousSettlement = Prices.NONE;
  private long openInterest = Sizes.NONE;
  private @Nullable String delta;

  static boolean knows(char entryType) {
    return "24678BC".indexOf(entryType) >= 0;
  }

  void take(Entry entry) {
    switch (entry.type) {
      case '2' -> {
        if (entry.size != 0 && entry.price != Prices.NONE) {
          last = entry.price;
          lastSize = entry.size;
          lastTimeNs = entry.timeNs;
          tickDirection = entry.tickDirection;
        }
      }
      case '4' -> {
        auctionPrice = entry.isFlagged('5') ? entry.price : auctionPrice;
        open = entry.isFlagged('5') ? open : entry.price;
      }
      case '6' -> {
        long price = entry.price == Prices.NONE ? 0 : entry.price;
        settlement = entry.isFlagged('1') ? price : settlement;
        previousSettlement = entry.isFlagged('1') ? previousSettlement : price;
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
    if (!hasTrade() && volume <= 0) {
      open = open == 0 ? Prices.NONE : open;
      high = high == 0 ? Prices.NONE : high;
      low = low == 0 ? Prices.NONE : low;
    }
  }

  /** What two messages have in common if they say the same. */
  Object content() {
    return List.of(
        last,
        lastSize,
        lastTimeNs,
        volume,
        open,
        high,
        low,
        auctionPrice,
        settlement,
        previousSettlement,
        openInterest);
  }

  boolean hasTrade() {
    return last != Prices.NONE;
  }

  /** Whether the last trade is, by its time too, the one that these earlier figures had. */
  boolean repeatsTradeOf(@Nullable Figures earlier) {
    return earlier != null
        && lastTimeNs != Times.NONE
        && lastTimeNs == earlier.lastTimeNs
        && last == earlier.last
        && lastSize == earlier.lastSize;
  }

  /** Keeps what the message left out, but for the traces of trades when the volume says none. */
  void fillFrom(Figures earlier) {
    if (volume != 0 || earlier.volume <= 0) {
      if (!hasTrade()) {
        last = earlier.last;
        lastSize = earlier.lastSize;
        lastTimeNs = earlier.lastTimeNs;
        tickDirection = earlier.tickDirection;
      }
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
    return Statistics.builder(id, day)
        .open(open)
        .high(high)
        .low(low)
        .last(last)
        .lastSize(lastSize)
        .auctionPrice(auctionPrice)
        .settlement(settlement)
        .previousSettlement(previousSettlement)
        .volume(volume)
        .openInterest(openInterest)
        .timeNs(timeNs)
        .detail("TickDirection", tickDirection)
        .detail("PriceDelta", delta)
        .build();
  }

  private static long either(long price, long fallback) {
    return price == Prices.NONE ? fallback : price;
  }
}
