package dev.lonja.internal.connector;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.News;
import dev.lonja.internal.model.Rfq;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.Objects;
import java.util.Set;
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
  /** How far the venue's clock is believed to be from ours, at the most. */
  public static final long CLOCK_MARGIN_NS = 60 * Times.SECOND;

  /** Whether a replay of the day can be told from what was published before. */
  public boolean knowsToday() {
    return sinceNs != Times.NEVER;
  }

  /** What tells a fact from every other of its day; null for what no venue would send again. */
  public static @Nullable String keyOf(Event event) {
    if (event instanceof Trade trade) {
      return trade.id();
    } else if (event instanceof TradeCancel cancel) {
      return "cancel " + cancel.id();
    } else if (event instanceof News news) {
      return "news " + news.timeNs() + " " + news.headline() + " " + news.text().hashCode();
    } else if (event instanceof Rfq rfq) {
      int terms = Objects.hash(rfq.instrument(), rfq.price(), rfq.size(), rfq.bids(), rfq.asks());
      return "rfq " + rfq.timeNs() + " " + rfq.id() + " " + rfq.action() + " " + terms;
    }
    return null;
  }
}
