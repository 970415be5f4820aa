package dev.lonja.internal.bars;

import dev.lonja.internal.model.Bar;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.FeedStatus;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Makes the bars of one interval, for every instrument whose trades it is given. It serves a live
 * stream and a recording alike: {@link #accept} the events in order, and {@link #advance} the time.
 */
public final class BarMaker {
  /** How long after its end a bar is held back, for trades that are on their way. */
  public static final long GRACE_NS = 250 * Times.MILLISECOND;

  /** A venue's time that is further ahead of ours than this is not believed. */
  private static final long MAX_AHEAD_NS = 60 * Times.SECOND;

  private static final Reason TOO_OLD =
      new Reason(Reason.Code.LIMIT, "a trade or a cancellation came too late to correct its bar");

  private final long intervalNs;
  private final int maxTrades;
  private final Coverage coverage;
  private final Map<InstrumentId, NavigableMap<Long, Candle>> candles = new HashMap<>();
  private final Map<String, Candle.Print> byTradeId = new HashMap<>();
  private final ArrayDeque<Candle.Print> prints = new ArrayDeque<>();
  private final PriorityQueue<Candle> queue =
      new PriorityQueue<>(
          Comparator.<Candle>comparingLong(candle -> candle.endNs).thenComparing(c -> c.id));
  private final Set<Candle> sentInDoubt = new LinkedHashSet<>();
  private final List<Gap> failures = new ArrayList<>();

  /** By market, a gap that was given no end: it lasts until a feed there is sound again. */
  private final Map<String, Gap> unended = new HashMap<>();

  private long forgottenUntilNs = Long.MIN_VALUE;
  private LocalDate foldedDay = LocalDate.MIN;

  /**
   * A maker with no trades yet.
   *
   * @param sinceNs from when it is given every trade: a bar that begins earlier is incomplete
   * @param maxTrades how many of the latest trades can still be cancelled or amended
   */
  public BarMaker(long intervalNs, long sinceNs, int maxTrades) {
    if (!isInterval(intervalNs)) {
      throw new IllegalArgumentException("a bar's length is whole seconds that divide a day");
    }
    this.intervalNs = intervalNs;
    this.maxTrades = maxTrades;
    coverage = new Coverage(sinceNs);
  }

  /** Whether bars may have this length: whole seconds that divide a day. */
  public static boolean isInterval(long intervalNs) {
    return intervalNs > 0 && intervalNs % Times.SECOND == 0 && Times.DAY % intervalNs == 0;
  }

  /** Takes trades, cancellations, gaps and the states of feeds, and passes over all else. */
  public void accept(Event event, long receivedNs) {
    switch (event.type()) {
      case TRADE -> onTrade((Trade) event, receivedNs);
      case TRADE_CANCEL -> {
        TradeCancel cancel = (TradeCancel) event;
        withdraw(cancel.instrument(), cancel.id(), cancel.tradingDay(), receivedNs);
      }
      case GAP -> onGap((Gap) event, receivedNs);
      case FEED -> onFeed((FeedStatus) event, receivedNs);
      default -> {}
    }
  }

  /** When {@link #advance} next has something to give; a time past if it has now. */
  public long nextDueNs() {
    if (!failures.isEmpty()) {
      return 0;
    }
    return queue.isEmpty() ? Times.NEVER : queue.element().endNs + GRACE_NS;
  }

  /**
   * Gives each {@link Bar} that has ended, or has changed since it was given, by end and then id;
   * and a {@link Gap} for each correction that came too late to be made.
   *
   * @param nowNs {@link Times#NEVER} to finish every bar
   */
  public void advance(long nowNs, Consumer<Event> out) {
    advance(nowNs, Integer.MAX_VALUE, out);
  }

  /** The same, for a bounded number of bars. */
  void advance(long nowNs, int most, Consumer<Event> out) {
    failures.forEach(out);
    failures.clear();
    for (int i = 0; i < most && !queue.isEmpty() && nextDueNs() <= nowNs; i++) {
      Candle candle = queue.remove();
      candle.queued = false;
      boolean inDoubt = coverage.isOut(candle.id.market(), candle.endNs);
      if (inDoubt) {
        sentInDoubt.add(candle);
      }
      Bar bar = candle.bar(inDoubt);
      if (!bar.equals(candle.sent)) {
        candle.sent = bar;
        out.accept(bar);
      }
      forgetIfSpent(candle);
    }
  }

  private void onTrade(Trade trade, long receivedNs) {
    InstrumentId id = trade.instrument();
    coverage.hear(id.market(), receivedNs);
    long madeNs = trade.correctedTimeNs();
    long timeNs = madeNs <= Times.NONE || madeNs - receivedNs > MAX_AHEAD_NS ? receivedNs : madeNs;
    if (trade.corrects() != null) {
      withdraw(id, trade.corrects(), trade.tradingDay(), receivedNs);
    }
    long startNs = timeNs - Math.floorMod(timeNs, intervalNs);
    NavigableMap<Long, Candle> own = candles.get(id);
    Candle candle = own == null ? null : own.get(startNs);
    if (candle == null && startNs < forgottenUntilNs) {
      failures.add(Gap.of(id, TOO_OLD, timeNs, timeNs, Sizes.NONE));
      return;
    }
    if (candle == null) {
      candle = new Candle(id, startNs, startNs + intervalNs, trade.tradingDay());
      candle.holed = coverage.hasHole(id, startNs, candle.endNs);
      candles.computeIfAbsent(id, unused -> new TreeMap<>()).put(startNs, candle);
    }
    Candle.Print print = candle.add(trade, timeNs);
    byTradeId.put(trade.id(), print);
    prints.add(print);
    change(candle, receivedNs);
    if (prints.size() > maxTrades) {
      fold(prints.remove());
    }
  }

  private void withdraw(InstrumentId id, String tradeId, LocalDate day, long receivedNs) {
    Candle.Print print = byTradeId.get(tradeId);
    if (print != null && !print.withdrawn) {
      print.candle.withdraw(print);
      change(print.candle, receivedNs);
    } else if (print == null && !day.isAfter(foldedDay)) {
      failures.add(Gap.of(id, TOO_OLD, Times.NONE, receivedNs, Sizes.NONE));
      for (Candle candle : candles.getOrDefault(id, new TreeMap<>()).values()) {
        if (candle.hasFolded()) {
          hole(candle, receivedNs);
        }
      }
    }
  }

  private void onGap(Gap told, long receivedNs) {
    if (!told.concernsTrades()) {
      return;
    }
    long toNs = Math.max(told.fromNs(), told.toNs() == Times.NONE ? receivedNs : told.toNs());
    Gap gap =
        new Gap(
            told.market(),
            told.instrument(),
            told.reason(),
            told.fromNs(),
            toNs,
            Sizes.NONE,
            Sizes.NONE);
    coverage.add(gap);
    if (told.toNs() == Times.NONE && told.instrument() == null) {
      unended.putIfAbsent(told.market(), gap);
    }
    for (InstrumentId id : gap.instrument() != null ? Set.of(gap.instrument()) : candles.keySet()) {
      NavigableMap<Long, Candle> own = candles.get(id);
      if (own != null) {
        for (Candle candle : own.subMap(gap.fromNs() - intervalNs, false, toNs, true).values()) {
          if (Coverage.touches(gap, id, candle.startNs, candle.endNs)) {
            hole(candle, receivedNs);
          }
        }
      }
    }
  }

  private void onFeed(FeedStatus feed, long receivedNs) {
    Gap open = Coverage.isSound(feed) ? unended.remove(feed.market()) : null;
    if (open != null) {
      onGap(
          Gap.ofMarket(feed.market(), open.reason(), open.toNs(), receivedNs, Sizes.NONE),
          receivedNs);
    }
    if (coverage.onFeed(feed, receivedNs)) {
      for (Candle candle : List.copyOf(sentInDoubt)) {
        if (candle.id.market().equals(feed.market())) {
          sentInDoubt.remove(candle);
          if (!candle.holed) {
            change(candle, receivedNs);
          }
        }
      }
    }
  }

  private void hole(Candle candle, long receivedNs) {
    if (!candle.holed) {
      candle.holed = true;
      change(candle, receivedNs);
    }
  }

  private void change(Candle candle, long receivedNs) {
    candle.corrected |= candle.sent != null || receivedNs >= candle.endNs + GRACE_NS;
    if (!candle.queued) {
      candle.queued = true;
      queue.add(candle);
    }
  }

  private void fold(Candle.Print oldest) {
    byTradeId.remove(oldest.trade.id(), oldest);
    if (oldest.trade.tradingDay().isAfter(foldedDay)) {
      foldedDay = oldest.trade.tradingDay();
    }
    oldest.candle.foldOldest();
    forgetIfSpent(oldest.candle);
  }

  private void forgetIfSpent(Candle candle) {
    NavigableMap<Long, Candle> own = candles.get(candle.id);
    if (own != null && !candle.queued && !candle.keepsTrades()) {
      own.remove(candle.startNs);
      if (own.isEmpty()) {
        candles.remove(candle.id);
      }
      sentInDoubt.remove(candle);
      forgottenUntilNs = Math.max(forgottenUntilNs, candle.endNs);
    }
  }
}
