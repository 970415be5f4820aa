package dev.lonja.internal.fix42;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import dev.lonja.internal.model.TradeRecap;
import dev.lonja.internal.model.TradeRecap.Basis;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Gives the engine the recaps and gaps of the snapshot that is being read. */
final class RecapWriter {
  static final Rule UNDECIDED =
      new Rule(
          "trade_undecided",
          "Without a volume or an exact time, a trade could not be told from a repeat, so a gap was"
              + " announced.");

  private static final Reason PERHAPS_NEW =
      new Reason(
          Reason.Code.UNEXPLAINED_VOLUME,
          "the venue states no volume, so a new trade cannot be told from one that it repeats");

  private final Snapshot snapshot;
  private final VenueClock clock;
  private final EventSink sink;
  private @Nullable Security security;
  private LocalDate day = LocalDate.EPOCH;
  private long messageNumber;

  RecapWriter(Snapshot snapshot, VenueClock clock, EventSink sink) {
    this.snapshot = snapshot;
    this.clock = clock;
    this.sink = sink;
  }

  void begin(Security subject, FixMessage message, LocalDate tradingDay) {
    security = subject;
    messageNumber = message.sequence();
    day = tradingDay;
  }

  LocalDate day() {
    return day;
  }

  /** Sends the snapshot's trades and volume as what follows the trades before. */
  void update(List<Entry> trades, List<Entry> before, boolean restarted) {
    long traded = security().trades.session.tradedSince();
    if (restarted && traded > 0) {
      send(before, traded, Basis.BASELINE);
    }
    send(trades, snapshot.volume, restarted && traded == 0 ? Basis.NEW_SESSION : Basis.UPDATE);
  }

  void send(List<Entry> entries, long volume, Basis basis) {
    send(entries, volume, basis, snapshot.sentNs);
  }

  void send(List<Entry> entries, long volume, Basis basis, long timeNs) {
    List<Trade> trades = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      if (entry.size() != 0) {
        trades.add(trade(entry));
      }
    }
    sink.publish(new TradeRecap(security().id, day, trades, volume, basis, messageNumber, timeNs));
  }

  void undecided(Entry trade, long sinceNs) {
    sink.count(UNDECIDED);
    gap(PERHAPS_NEW, trade.timeNs() == Times.NONE ? sinceNs : Math.min(sinceNs, trade.timeNs()));
  }

  /** Announces a gap of unknown volume, from a time of the venue's clock until now. */
  void gap(Reason reason, long sinceNs) {
    sink.publish(Gap.of(security().id, reason, clock.ours(sinceNs), clock.nowNs(), Sizes.NONE));
  }

  Trade trade(Entry entry) {
    String terms = "q" + entry.size() + "p" + Prices.format(entry.price());
    TradeBuilder trade =
        Trade.builder(security().id, day, Trade.timed(terms, entry.timeNs()))
            .price(entry.price())
            .size(entry.size())
            .setsLast(entry.setsLast())
            .aggressor(entry.aggressor())
            .timeNs(entry.timeNs());
    entry.details().forEach(trade::detail);
    return trade.build();
  }

  static long volumeOf(List<Entry> trades) {
    long volume = 0;
    for (Entry trade : trades) {
      volume += Math.max(0, trade.size());
    }
    return volume;
  }

  static long newestNs(List<Entry> trades) {
    return trades.stream().mapToLong(Entry::timeNs).max().orElse(Times.NONE);
  }

  private Security security() {
    return Objects.requireNonNull(security);
  }
}
