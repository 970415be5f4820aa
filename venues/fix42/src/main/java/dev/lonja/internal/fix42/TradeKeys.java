package dev.lonja.internal.fix42;

import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Makes the keys of one instrument's trades from what the venue sent, so that a connector that has
 * just started gives the same ones. Only a trade that is like an earlier one in all of that is told
 * from it by a count.
 */
final class TradeKeys {
  private static final int REMEMBERED = 64;

  private final Map<String, Integer> uses = new LinkedHashMap<>();
  private LocalDate day = LocalDate.EPOCH;
  private long highestVolume;
  private long latestNs;
  private int recurrences;

  /** A cancellation lets a volume recur. */
  String byVolume(Snapshot.Entry trade, long volume, LocalDate today) {
    if (!today.equals(day)) {
      day = today;
      highestVolume = 0;
      recurrences = 0;
    }
    boolean recurs = volume <= highestVolume && trade.timeNs() <= latestNs;
    highestVolume = Math.max(highestVolume, volume);
    latestNs = Math.max(latestNs, trade.timeNs());
    String key = Trade.timed("v" + volume + terms(trade), trade.timeNs());
    return recurs ? key + "." + ++recurrences : key;
  }

  /** For a venue that gives no volume. */
  String byTime(Snapshot.Entry trade, long sentNs) {
    String key = Trade.timed(terms(trade), trade.timeNs() == Times.NONE ? sentNs : trade.timeNs());
    int use = uses.merge(key, 1, Integer::sum);
    if (uses.size() > REMEMBERED) {
      uses.remove(uses.keySet().iterator().next());
    }
    return use == 1 ? key : key + "." + use;
  }

  private static String terms(Snapshot.Entry trade) {
    return "q" + trade.size() + "p" + Prices.format(trade.price());
  }
}
