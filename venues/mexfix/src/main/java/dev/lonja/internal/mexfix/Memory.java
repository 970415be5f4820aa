package dev.lonja.internal.mexfix;

import dev.lonja.internal.connector.FeedPort;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Map;

/** What a feed keeps on disk beside its sequence numbers: its rate products and the day's News. */
final class Memory {
  private static final String RATES = "mexfix.rates";
  private static final String NEWS = "mexfix.news";

  private final FeedPort port;
  private final Market market;
  private String day = "";

  Memory(FeedPort port, Market market) {
    this.port = port;
    this.market = market;
  }

  void beginDay(LocalDate today) {
    if (day.isEmpty()) {
      String rates = port.stored().getOrDefault(RATES, "");
      market.rates.recall(
          Arrays.stream(rates.split(",", -1)).filter(root -> !root.isEmpty()).toList());
    }
    day = today + " ";
    String news = port.stored().getOrDefault(NEWS, "");
    if (news.startsWith(day)) {
      market.news.beginDay(news.substring(day.length()));
    }
  }

  /** Stores what has changed. */
  void save() {
    String rates = String.join(",", market.rates.roots());
    String news = market.news.digests().isEmpty() ? "" : day + market.news.digests();
    if (!rates.equals(port.stored().getOrDefault(RATES, ""))
        || !news.equals(port.stored().getOrDefault(NEWS, ""))) {
      port.store(Map.of(RATES, rates, NEWS, news));
    }
  }
}
