package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.FeedPort;
import java.util.Arrays;
import java.util.Map;

/** What a feed keeps on disk beside its sequence numbers: its rate products and the day's News. */
final class Memory {
  private static final String RATES = "mexfix.rates";
  private static final String NEWS = "mexfix.news";

  private final FeedPort port;
  private final MexFixMarket market;
  private boolean recalled;

  Memory(FeedPort port, MexFixMarket market) {
    this.port = port;
    this.market = market;
  }

  /** Reads what an earlier run has stored, unless that has been done. */
  void recall() {
    if (!recalled) {
      recalled = true;
      String rates = port.stored().getOrDefault(RATES, "");
      market.rates.recall(
          Arrays.stream(rates.split(",", -1)).filter(root -> !root.isEmpty()).toList());
      market.news.recall(port.stored().getOrDefault(NEWS, ""));
    }
  }

  /** Stores what has changed. */
  void save() {
    String rates = String.join(",", market.rates.roots());
    String news = market.news.digests();
    if (!rates.equals(port.stored().getOrDefault(RATES, ""))
        || !news.equals(port.stored().getOrDefault(NEWS, ""))) {
      port.store(Map.of(RATES, rates, NEWS, news));
    }
  }
}
