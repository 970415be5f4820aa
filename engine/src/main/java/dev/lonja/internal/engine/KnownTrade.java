package dev.lonja.internal.engine;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import dev.lonja.internal.model.TradeCancel;
import org.jspecify.annotations.Nullable;

/** What the {@link TradeRegistry} remembers of one trade, as one source reported it. */
final class KnownTrade {
  private static final long LATENCY_MARGIN_NS = 50 * Times.MILLISECOND;

  final InstrumentId instrument;

  /** What the registry finds it by. */
  final long key;

  /** A hash of the id that the connector gave, which may recur. */
  final long reportedId;

  /** The id under which the trade is published, if this source publishes it. */
  final String id;

  final Source source;
  final long price;
  final long size;
  final long timeNs;
  final long receivedNs;
  final Trade.Kind kind;
  final boolean isNumbered;
  private final @Nullable Side aggressor;
  private final @Nullable String parent;
  private final boolean setsLast;

  /** Whether the session volume counts it. */
  boolean counts;

  /** The volume that the trade has added to its source's account. */
  long volume;

  /** The session volume of its source with it, if that is known and counts it. */
  long sessionVolume = Sizes.NONE;

  /** The highest session volume of any trade with its terms and time. */
  long highestVolume = Sizes.NONE;

  /** The trade that had the same venue's number before. */
  @Nullable KnownTrade earlier;

  /** The amendment that has taken its place. */
  @Nullable KnownTrade correction;

  /** The volume of the trade whose place it has taken. */
  long replacedVolume;

  /** The withdrawal that it was made from, if it is such an amendment. */
  @Nullable TradeCancel withdrawal;

  /** How many trades have had its number, or its terms and time. */
  int uses = 1;

  /** Rises with each report, so that a cancellation in a replay finds the trade just replayed. */
  long reportOrder;

  /** The trade that subscribers have for it: itself, another source's twin, or null. */
  @Nullable KnownTrade published;

  /** Whether subscribers may have the trade under an id that cannot be told. */
  boolean isInDoubt;

  /** Whether it was matched by order alone near a hole, so that an equal trade may be the twin. */
  boolean isLooselyMatched;

  /** The end of the last stretch before it in which its source may have missed trades. */
  long holeEndNs;

  /** Whether a cancellation has been published. */
  boolean isCancelled;

  /** The sources that have reported the trade or its twin, as {@link Source#bit}s. */
  long reportedBy;

  /** The sources that have reported its cancellation. */
  long cancelledBy;

  KnownTrade(Trade trade, String id, long key, Source source, long receivedNs) {
    this.key = key;
    this.id = id;
    this.source = source;
    this.receivedNs = receivedNs;
    instrument = trade.instrument();
    reportedId = TradeRegistry.hash(trade.id());
    isNumbered = trade.venueId() != null;
    price = trade.price();
    size = trade.size();
    timeNs = trade.timeNs();
    kind = trade.kind();
    aggressor = trade.aggressor();
    parent = trade.parent();
    setsLast = trade.setsLast();
    counts = trade.countsForVolume();
    volume = volumeOf(trade);
    reportedBy = source.bit;
  }

  /** What a trade adds to the session volume. */
  static long volumeOf(Trade trade) {
    return trade.countsForVolume() && trade.size() != Sizes.NONE ? trade.size() : 0;
  }

  /** When the trade was made, on Lonja's clock, by what is now known of its source's clock. */
  long madeNs() {
    return source.clock.madeNs(timeNs, receivedNs);
  }

  /** The id under which subscribers have it, or else its own. */
  String publishedId() {
    return published == null ? id : published.id;
  }

  /** Whether its source may have missed the other trade, which would then be no twin of it. */
  boolean mayHaveMissed(KnownTrade other) {
    return other.madeNs() < holeEndNs + LATENCY_MARGIN_NS;
  }

  /** A withdrawal with another size than its trade's leaves that trade standing, with new terms. */
  Trade amendedBy(TradeCancel cancel) {
    String key = Trade.timed(cancel.venueId() + "a", cancel.timeNs());
    TradeBuilder amendment =
        Trade.builder(instrument, cancel.tradingDay(), key)
            .venueId(cancel.venueId())
            .price(cancel.price() == Prices.NONE ? price : cancel.price())
            .size(cancel.size())
            .kind(kind)
            .aggressor(aggressor)
            .parent(parent)
            .setsLast(setsLast)
            .corrects(cancel.untimedId())
            .timeNs(cancel.timeNs());
    cancel.details().forEach(amendment::detail);
    return amendment.build();
  }

  boolean hasTermsOf(Trade trade) {
    return price == trade.price() && size == trade.size();
  }

  boolean hasTermsOf(KnownTrade other) {
    return price == other.price && size == other.size;
  }

  /** Whether the venue has held back its size or its price. */
  boolean isWithheld() {
    return size == Sizes.NONE || price == Prices.NONE;
  }
}
