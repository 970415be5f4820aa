package dev.lonja.internal.connector;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a feed's market had published before this process began, as far as the journal knows.
 *
 * @param untilNs since when something may have been missed
 * @param sinceNs since when, today, every fact published is in {@code facts}; {@link Times#NEVER}
 *     if that cannot be said of any time
 * @param facts the keys of today's facts, from {@link #keyOf}
 */
public record EarlierRun(long untilNs, long sinceNs, Set<String> facts) {
  /** Whether a replay of the day can be told from what was published before. */
  public boolean knowsToday() {
    return sinceNs != Times.NEVER;
  }

  /** What tells a fact from every other of its day; null for what no venue would send again. */
  public static @Nullable String keyOf(Event event) {
    if (event instanceof Trade trade) {
      return trade.id();
    } else if (event instanceof TradeCancel cancel) {
      return TradeCancel.key(cancel.id());
    } else if (event instanceof News news) {
      return "news " + news.timeNs() + " " + news.headline() + " " + digest(news.text());
    } else if (event instanceof Rfq rfq) {
      String terms =
          Stream.of(rfq.instrument(), rfq.side(), rfq.price(), rfq.size())
                  .map(String::valueOf)
                  .collect(Collectors.joining("|"))
              + spelt(rfq.bids())
              + spelt(rfq.asks());
      return "rfq " + rfq.timeNs() + " " + rfq.id() + " " + rfq.action() + " " + digest(terms);
    }
    return null;
  }

  private static String spelt(Levels levels) {
    return IntStream.range(0, levels.depth())
        .mapToObj(i -> levels.price(i) + " " + levels.size(i) + " " + levels.orders(i))
        .collect(Collectors.joining(",", "|", ""));
  }

  /** Keys are stored and pass between nodes, so this must never change. */
  private static UUID digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
  }
}
