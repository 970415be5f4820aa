package dev.lonja.internal.meffgate;

import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes a trade from an entry of type 2. Whether the trade is new is for the engine to find. */
final class Trades {
  /** The RegulatoryReportTypes (1934) that give the full details of one earlier report. */
  private static final Set<String> FULL_DETAILS = Set.of("17", "19");

  /** The types that sum up trades or break such a sum down, and so may tell of a volume twice. */
  private static final Set<String> AGGREGATES = Set.of("12", "14", "15", "18", "20", "21");

  private final VenueClock clock;

  Trades(VenueClock clock) {
    this.clock = clock;
  }

  /** Reads a trade, while the contract still has the volume from before its message. */
  Trade read(MeffGateContract contract, MeffGateFigures figures, MeffGateFigures.Entry entry) {
    Map<String, String> details = new HashMap<>(figures.events);
    details.putAll(entry.details);
    long price = entry.price != Prices.NONE ? entry.price : figures.offBookPrice;
    String report = details.getOrDefault("RegulatoryReportType", "");
    String related = details.get("RelatedTrdMatchID");
    boolean refers = figures.isRevision() || FULL_DETAILS.contains(report);
    String parent = refers || AGGREGATES.contains(report) ? null : related;
    long volume = figures.volume();
    boolean raisedVolume =
        contract.volume != Sizes.NONE && (volume > contract.volume || contract.volumeAhead > 0);
    LocalDate day = raisedVolume ? clock.day() : clock.dayOf(entry.executedNs);
    boolean today = day.equals(clock.day());
    boolean uncounted =
        AGGREGATES.contains(report)
            || (!refers
                && entry.price == Prices.NONE
                && volume != Sizes.NONE
                && volume == contract.volume);
    String key = entry.matchId != null ? entry.matchId : entry.size + "@" + Prices.format(price);
    long keyNs = entry.matchId != null ? secondOf(entry.executedNs) : entry.executedNs;
    TradeBuilder trade =
        Trade.builder(contract.id, day, Trade.timed(key, keyNs))
            .venueId(entry.matchId)
            .derived(entry.matchId == null)
            .price(price)
            .size(size(entry))
            .sessionVolume(today && entry.equals(figures.entry('2')) ? volume : Sizes.NONE)
            .kind(kind(contract, entry, details, parent))
            .countsForVolume(raisedVolume || !uncounted)
            .setsLast(entry.setsLast() && today)
            .aggressor(entry.flags.aggressor())
            .corrects(refers && related != null ? Trade.id(contract.id, day, related) : null)
            .parent(parent)
            .amount(entry.amount)
            .timeNs(entry.executedNs)
            .reportedNs(entry.reportedNs);
    details.forEach(trade::detail);
    return trade.build();
  }

  /**
   * Whether a trade that leaves the last price may leave the volume too. An omitted volume is
   * unchanged, unless it comes in a message of its own.
   */
  static boolean mayNotCount(MeffGateContract contract, MeffGateFigures figures, Trade trade) {
    return figures.offBookPrice != Prices.NONE
        && figures.volume() == Sizes.NONE
        && contract.volume != Sizes.NONE
        && trade.countsForVolume()
        && !FULL_DETAILS.contains(trade.details().getOrDefault("RegulatoryReportType", ""))
        && !isCountedBy(contract.lastRise, trade);
  }

  /** Whether this change in the session volume is that of the trade. */
  static boolean isCountedBy(long change, Trade trade) {
    return change > 0 && (change == trade.size() || trade.size() == Sizes.NONE);
  }

  private static Trade.Kind kind(
      MeffGateContract contract,
      MeffGateFigures.Entry entry,
      Map<String, String> details,
      @Nullable String parent) {
    String origin = details.getOrDefault("TradeOrigin", "");
    String mechanism = details.getOrDefault("MDOriginType", "");
    TradingMode.Use use = entry.mode == null ? TradingMode.Use.UNLISTED : entry.mode.use();
    boolean offBook = use == TradingMode.Use.CROSS || use == TradingMode.Use.RFQ;
    if (contract.isStrategy()) {
      return Trade.Kind.STRATEGY;
    } else if (parent != null) {
      return Trade.Kind.LEG;
    } else if (isOneOf(origin, "234567") || mechanism.equals("5")) {
      return Trade.Kind.AUCTION;
    } else if (isOneOf(mechanism, "16") || offBook) {
      return Trade.Kind.BLOCK;
    }
    return use == TradingMode.Use.BOOK || origin.equals("1") || mechanism.equals("0")
        ? Trade.Kind.BOOK
        : Trade.Kind.UNKNOWN;
  }

  private static boolean isOneOf(String code, String digits) {
    return code.length() == 1 && digits.contains(code);
  }

  /** No trade is of size 0: that is a volume which the exchange withholds. */
  private static long size(MeffGateFigures.Entry trade) {
    return trade.size == 0 ? Sizes.NONE : trade.size;
  }

  /** Some messages give a trade's time only to the second. */
  private static long secondOf(long timeNs) {
    return timeNs - timeNs % Times.SECOND;
  }
}
