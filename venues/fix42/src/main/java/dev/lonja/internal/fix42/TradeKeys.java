package dev.lonja.internal.fix42;

import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Makes the keys of a feed's trades from what the venue sent, so that a connector that has just
 * started gives the same ones. Only a trade that is like an earlier one in all of that is told from
 * it by a count.
 */
final class TradeKeys {
  private static final int REMEMBERED = 50_000;

  private record Use(InstrumentId instrument, String key) {}

  private final Map<Use, Integer> uses = new LinkedHashMap<>();
  private LocalDate day = LocalDate.EPOCH;

  /** A cancellation lets a volume recur. */
  String byVolume(InstrumentId id, Snapshot.Entry trade, long volume, LocalDate today) {
    return counted(id, Trade.timed("v" + volume + terms(trade), trade.timeNs()), today);
  }

  /**
   * For a venue that gives no volume. If it gives no time either, each connection has its own keys.
   */
  String byTime(InstrumentId id, Snapshot.Entry trade, long sentNs, LocalDate today) {
    long timeNs = trade.timeNs() == Times.NONE ? sentNs : trade.timeNs();
    return counted(id, Trade.timed(terms(trade), timeNs), today);
  }

  private String counted(InstrumentId id, String key, LocalDate today) {
    if (!today.equals(day)) {
      day = today;
      uses.clear();
    }
    int use = uses.merge(new Use(id, key), 1, Integer::sum);
    if (uses.size() > REMEMBERED) {
      uses.remove(uses.keySet().iterator().next());
    }
    return use == 1 ? key : key + "." + use;
  }

  private static String terms(Snapshot.Entry trade) {
    return "q" + trade.size() + "p" + Prices.format(trade.price());
  }
}
