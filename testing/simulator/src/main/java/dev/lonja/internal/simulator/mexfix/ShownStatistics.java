package dev.lonja.internal.simulator.mexfix;

import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Statistics;
import dev.lonja.internal.simulator.market.Trade;
import dev.lonja.internal.simulator.reading.Readings;
import dev.lonja.internal.simulator.wire.Now;
import java.time.Duration;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The statistics that the gateway shows, which under some readings are not the market's own. */
final class ShownStatistics {
  private static final Duration SINCE_YESTERDAYS_TRADE = Duration.ofHours(20);
  private static final long YESTERDAYS_VOLUME = 500;

  private final Readings readings;
  private final Now now;
  private final Map<String, Statistics> today = new HashMap<>();

  /** The figures of the day before, for each contract that still shows them. */
  private final Map<String, Statistics> yesterday = new HashMap<>();

  ShownStatistics(Readings readings, Now now) {
    this.readings = readings;
    this.now = now;
  }

  Statistics of(Listing listing) {
    return yesterday.getOrDefault(listing.id(), todayOf(listing));
  }

  /** Whether a trade leaves any trace. */
  boolean shows(Trade trade) {
    return Stream.of(MexFixReading.values())
        .noneMatch(reading -> reading.hides(trade) && readings.has(reading));
  }

  void listed(Listing listing, boolean duringDay, LocalDate day) {
    Statistics before = today.put(listing.id(), listing.statistics());
    yesterday.remove(listing.id());
    if (readings.has(MexFixReading.YESTERDAY_UNTIL_TRADED) && !duringDay) {
      yesterday.put(listing.id(), before != null ? before : invented(listing, day.minusDays(1)));
    }
  }

  void delisted(Listing listing) {
    today.remove(listing.id());
    yesterday.remove(listing.id());
  }

  /** Takes in a trade that shows, and returns the figures of each message that tells of it. */
  List<Statistics> traded(Listing listing, Trade trade) {
    Statistics before = todayOf(listing);
    boolean volumeOnly =
        trade.kind() == Trade.Kind.BLOCK && readings.has(MexFixReading.BLOCKS_ONLY_IN_VOLUME);
    long volume = before.volume() + trade.size();
    Statistics after =
        with(
            volumeOnly ? before : listing.statistics(),
            volumeOnly ? before.lastTrade() : trade,
            volume);
    yesterday.remove(listing.id());
    today.put(listing.id(), after);
    if (!volumeOnly && readings.has(MexFixReading.VOLUME_BEFORE_TRADE)) {
      return List.of(with(before, before.lastTrade(), volume), after);
    } else if (!volumeOnly && readings.has(MexFixReading.VOLUME_AFTER_TRADE)) {
      return List.of(with(after, trade, before.volume()), after);
    }
    return List.of(after);
  }

  void cancelled(Listing listing, Trade trade) {
    Statistics before = todayOf(listing);
    today.put(listing.id(), with(before, before.lastTrade(), before.volume() - trade.size()));
  }

  void settled(Listing listing) {
    Statistics before = todayOf(listing);
    yesterday.remove(listing.id());
    today.put(listing.id(), with(listing.statistics(), before.lastTrade(), before.volume()));
  }

  private Statistics todayOf(Listing listing) {
    return today.getOrDefault(listing.id(), listing.statistics());
  }

  /** The simulation's first day has no day before it. */
  private Statistics invented(Listing listing, LocalDate day) {
    long price = listing.statistics().previousSettlement();
    long timeNs = now.ns() - SINCE_YESTERDAYS_TRADE.toNanos();
    Trade last = new Trade(listing.id(), day, 1, Trade.Kind.BOOK, price, 3, timeNs, 0, true);
    long openInterest = listing.statistics().openInterest();
    return new Statistics(
        price, price, price, last, false, true, YESTERDAYS_VOLUME, price, price, openInterest);
  }

  private static Statistics with(Statistics rest, @Nullable Trade last, long volume) {
    return new Statistics(
        last == null ? Prices.NONE : rest.open(),
        last == null ? Prices.NONE : rest.high(),
        last == null ? Prices.NONE : rest.low(),
        last,
        rest.falling(),
        rest.repeated(),
        volume,
        rest.previousSettlement(),
        rest.settlement(),
        rest.openInterest());
  }
}
