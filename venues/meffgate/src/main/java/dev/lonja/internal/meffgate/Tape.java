package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Times;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Applies trades and statistics, and tells new trades from those that are only recalled. */
final class Tape {
  private static final List<String> FORWARD_PRICES =
      List.of("CurrentForwardPrice", "PreviousForwardPrice");

  final Trades trades;

  private final EventSink sink;
  private final VenueClock clock;
  private final Progress progress;
  private final Statuses statuses;
  private final Counter unknownCodes;
  private @Nullable Reason lossIfTraded;
  private @Nullable Reason hole;
  private long holeUntilNs;

  Tape(EventSink sink, VenueClock clock, Progress progress, Statuses statuses, Trades trades) {
    this.statuses = statuses;
    this.sink = sink;
    this.clock = clock;
    this.progress = progress;
    this.trades = trades;
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  /** Any volume in the coming snapshot was traded while we were away; null if that is not so. */
  void expectNoVolume(@Nullable Reason otherwise) {
    lossIfTraded = otherwise;
  }

  /**
   * A gap up to the first data of the snapshot has been announced, for this reason; null if none
   * has.
   */
  void followHole(@Nullable Reason why) {
    hole = why;
    holeUntilNs = clock.sentNs();
  }

  /** Says whether the message was part of the snapshot. */
  boolean apply(Contract contract, Figures figures) {
    if (contract.statistics == null && progress.stage() == Progress.Stage.SNAPSHOT) {
      extendHole(contract, figures);
    }
    boolean daily = figures.entry('M') != null || figures.entry('C') != null;
    boolean ofSnapshot =
        contract.statistics == null && progress.isOfSnapshot(figures.tradeNs(), daily);
    boolean history = ofSnapshot || isFromBeforeSnapshot(contract, figures);
    if (ofSnapshot) {
      noteHistory(contract, figures);
    }
    StatisticsBuilder statistics =
        contract.statistics != null
            ? contract.statistics
            : Statistics.builder(contract.id, clock.day());
    if (figures.events.containsKey("OriginalTradeType")) {
      contract.opening.onRevision();
    }
    boolean traded = false;
    for (Figures.Entry entry : figures.entries) {
      String matchId = entry.type == '2' ? entry.matchId : null;
      if (matchId != null && trades.isNew(contract, figures, entry, matchId) && !history) {
        trades.publish(contract, figures, entry, matchId);
        traded = true;
        if (entry.setsLast()) {
          statuses.onBookTrade(contract, figures.tradeNs());
        }
      }
      set(statistics, entry, contract);
    }
    for (String name : FORWARD_PRICES) {
      if (figures.events.containsKey(name)) {
        statistics.detail(name, figures.events.get(name));
      }
    }
    boolean first = contract.statistics == null;
    contract.statistics =
        statistics.open(contract.opening.open()).auctionPrice(contract.opening.auction());
    contract.volume = figures.volume() != Sizes.NONE ? figures.volume() : contract.volume;
    Progress.Effect effect = traded && !first ? Progress.Effect.CHANGE : Progress.Effect.NONE;
    progress.notePrices(ofSnapshot ? Progress.Effect.FIRST : effect, figures.tradeNs());
    sink.publish(statistics.timeNs(traded ? figures.tradeNs() : Times.NONE).build());
    return ofSnapshot;
  }

  /**
   * A snapshot takes time to make, and of the trades in that time it has only the last. That one's
   * time may be cut to the second.
   */
  private void extendHole(Contract contract, Figures figures) {
    long tradeNs = figures.tradeNs();
    boolean since = tradeNs == Times.NONE || tradeNs > holeUntilNs - Times.SECOND;
    if (hole != null && since && figures.entry('2') != null) {
      sink.publish(Gap.of(contract.id, hole, holeUntilNs, clock.sentNs(), Sizes.NONE));
    }
  }

  private void noteHistory(Contract contract, Figures figures) {
    contract.historyVolume = Math.max(0, figures.volume());
    contract.historyNs = clock.sentNs();
    if (lossIfTraded != null && figures.volume() > 0) {
      sink.publish(
          Gap.of(contract.id, lossIfTraded, clock.dayStartNs(), clock.sentNs(), figures.volume()));
    }
  }

  /** A replay of the whole day also holds the trades that our first snapshot summed up. */
  private boolean isFromBeforeSnapshot(Contract contract, Figures figures) {
    long volume = figures.volume();
    return progress.began() != Progress.Stage.SNAPSHOT
        && contract.historyVolume > 0
        && (volume != Sizes.NONE || figures.tradeNs() != Times.NONE)
        && volume <= contract.historyVolume
        && figures.tradeNs() <= contract.historyNs;
  }

  private void set(StatisticsBuilder statistics, Figures.Entry entry, Contract contract) {
    switch (entry.type) {
      case '2' -> {
        if (entry.setsLast()) {
          statistics.last(entry.price).lastSize(Trades.size(entry));
          contract.opening.onLast(entry.price, contract.statistics != null);
        }
      }
      case '4' -> ifPriced(entry, price -> contract.opening.onStated(price, contract.phase()));
      case '6' -> {
        // The gateway leaves out a price of 0, at which only an option can settle.
        statistics.settlement(entry.price == Prices.NONE && contract.isOption() ? 0 : entry.price);
        entry.details.forEach(statistics::detail);
      }
      case 'M' -> {
        ifPriced(entry, statistics::previousSettlement);
        entry.details.forEach((name, value) -> statistics.detail("Prior" + name, value));
      }
      case '7' -> ifPriced(entry, statistics::high);
      case '8' -> ifPriced(entry, statistics::low);
      case '9' -> ifPriced(entry, statistics::vwap);
      case 'N' -> ifPriced(entry, statistics::highBid);
      case 'O' -> ifPriced(entry, statistics::lowAsk);
      case 'B' -> {
        ifSized(entry, statistics::volume);
        if (entry.amount != null) {
          statistics.turnover(entry.amount);
        }
      }
      case 'C' -> ifSized(entry, statistics::openInterest);
      case '0', '1', 'E', 'F' -> {}
      default -> unknownCodes.increment();
    }
  }

  private static void ifPriced(Figures.Entry entry, LongConsumer setter) {
    if (entry.price != Prices.NONE) {
      setter.accept(entry.price);
    }
  }

  private static void ifSized(Figures.Entry entry, LongConsumer setter) {
    if (entry.size != Sizes.NONE) {
      setter.accept(entry.size);
    }
  }
}
