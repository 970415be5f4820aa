package dev.lonja.internal.console;

import dev.lonja.internal.bars.BarMaker;
import dev.lonja.internal.log.Entry;
import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** One instrument's candles and latest trades, in bounded memory. One thread at a time owns it. */
final class Chart {
  /** How many candles a page is first given. */
  static final int BARS = 300;

  private static final int TRADES = 100;
  private static final int CORRECTABLE_TRADES = 10_000;

  /** What is charted. */
  record Plan(InstrumentId id, long barNs) {}

  private final BarMaker bars;
  private final Deque<Entry> trades = new ArrayDeque<>();
  private int sizeScale;

  /** A candle that begins before the given time is incomplete. */
  Chart(Plan plan, long sinceNs) {
    bars = new BarMaker(plan.barNs, sinceNs, CORRECTABLE_TRADES);
  }

  /** Takes trades, cancellations, gaps and the states of feeds, and passes over all else. */
  void add(Entry entry) {
    Event event = entry.event();
    bars.accept(event, entry.receivedNs());
    sizeScale = event instanceof Trade ? entry.sizeScale() : sizeScale;
    if (event instanceof Trade || event instanceof TradeCancel || event instanceof Gap) {
      keepLatest(TRADES, trades, entry);
    }
  }

  /** The latest trades and the changed candles since the last call, the forming one included. */
  List<Entry> takeChanges() {
    Deque<Entry> changed = new ArrayDeque<>();
    bars.advance(
        Times.NEVER,
        event -> {
          if (event instanceof Bar) {
            keepLatest(BARS, changed, new Entry(event, "", 0, Times.NONE, sizeScale));
          }
        });
    List<Entry> all = new ArrayList<>(trades);
    trades.clear();
    all.addAll(changed);
    return all;
  }

  private static void keepLatest(int most, Deque<Entry> kept, Entry entry) {
    kept.add(entry);
    if (kept.size() > most) {
      kept.remove();
    }
  }
}
