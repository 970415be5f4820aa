package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Statistics;
import dev.lonja.internal.model.StatisticsBuilder;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeRecap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Applies trades and statistics, and tells reports of trades from what a snapshot recalls. */
final class MeffGateTradeReports {
  private static final List<String> FORWARD_PRICES =
      List.of("CurrentForwardPrice", "PreviousForwardPrice");

  final Revisions revisions;

  private final EventSink sink;
  private final VenueClock clock;
  private final Progress progress;
  private final boolean live;
  private final Trades trades;
  private final Statuses statuses;
  private final Counter unknownCodes;
  private @Nullable Reason hole;
  private long snapshotNs = Times.NONE;

  /** Whether any volume of a contract that has had no statistics was traded on our watch. */
  private boolean countsFromZero;

  private boolean holdsSome;

  /** Whether the feed has yet to be current, so that nothing shows how far an earlier run came. */
  private boolean followsRestart = true;

  /** Whether a snapshot or a whole day has shown which contracts have statistics. */
  private boolean sawWholeState;

  MeffGateTradeReports(
      EventSink sink, VenueClock clock, Progress progress, Statuses statuses, boolean live) {
    this.live = live;
    this.sink = sink;
    this.clock = clock;
    this.progress = progress;
    this.statuses = statuses;
    trades = new Trades(clock);
    revisions = new Revisions(sink, clock);
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  /** A snapshot or a whole day is about to come. Call it while the stage is still the old one. */
  void beginAfresh() {
    countsFromZero |= isFirstOfSession() && progress.stage() != Progress.Stage.SNAPSHOT;
    sawWholeState = true;
    revisions.abandon();
  }

  /** A snapshot begins. A gap up to now has been announced, for this reason; null if none has. */
  void onSnapshot(@Nullable Reason why) {
    hole = why;
    snapshotNs = clock.sentNs();
  }

  /** Withdraws a contract's figures, as they are of a business session that has ended. */
  void endSession(MeffGateContract contract) {
    countsFromZero = true;
    if (contract.hadFigures) {
      contract.hadFigures = false;
      recap(contract, List.of(), Sizes.NONE, TradeRecap.Basis.BASELINE, 0);
      sink.publish(Statistics.builder(contract.id, clock.day()).build());
    }
  }

  /**
   * Says whether the message was part of the snapshot.
   *
   * @param past what Lonja has had of it before
   * @param number its MsgSeqNum (34)
   */
  boolean apply(
      MeffGateContract contract, MeffGateFigures figures, ResumePoint.Past past, long number) {
    // A live feed must not show the morning's figures as the present ones.
    contract.figuresHeld =
        live && isInWholeDay() && (past != ResumePoint.Past.UNSEEN || followsRestart);
    holdsSome |= contract.figuresHeld;
    boolean first = contract.statistics == null;
    boolean ofSnapshot = first && isOfSnapshot(figures);
    if (!contract.hadFigures && (countsFromZero || (!ofSnapshot && isFirstOfSession()))) {
      recap(contract, List.of(), 0, TradeRecap.Basis.NEW_SESSION, number);
      contract.volume = 0;
    }
    List<Trade> reports = read(contract, figures);
    if (ofSnapshot || past == ResumePoint.Past.SUMMED_UP) {
      recall(contract, figures, reports, ofSnapshot, number);
    } else {
      if (isCountedAlready(contract, figures, reports)) {
        recap(contract, List.of(), 0, TradeRecap.Basis.NEW_SESSION, number);
        recap(contract, List.of(), contract.volume, TradeRecap.Basis.UPDATE, number);
        contract.volumeAhead = contract.volume;
      }
      report(contract, figures, reports, number);
    }
    boolean onlyVolume =
        ofSnapshot && !contract.hadFigures && reports.isEmpty() && figures.volume() > 0;
    contract.onlyVolumeNs = onlyVolume ? clock.sentNs() : Times.NONE;
    long volume = figures.volume();
    boolean moved = volume != Sizes.NONE && volume != contract.volume;
    long tradeNs = figures.tradeNs();
    boolean traded =
        !ofSnapshot
            && (moved || (tradeNs != Times.NONE && !progress.age.isMadeBy(tradeNs, snapshotNs)));
    Progress.Effect effect = traded && !first ? Progress.Effect.CHANGE : Progress.Effect.NONE;
    progress.notePrices(ofSnapshot ? Progress.Effect.FIRST : effect, tradeNs);
    StatisticsBuilder statistics =
        update(contract, figures, reports).timeNs(traded ? tradeNs : Times.NONE);
    if (!contract.figuresHeld) {
      // The engine takes each volume as a statement, so an omitted one is left for it to carry on.
      sink.publish(statistics.volume(volume).build());
    }
    return ofSnapshot;
  }

  /** Publishes the statistics that a replay of the whole day has led to, once that is over. */
  void release(MeffGateContracts contracts) {
    followsRestart &= progress.stage() != Progress.Stage.CURRENT;
    if (holdsSome && !isInWholeDay()) {
      holdsSome = false;
      for (MeffGateContract contract : contracts.all()) {
        if (contract.figuresHeld && contract.statistics != null) {
          sink.publish(contract.statistics.volume(contract.volume).build());
        }
        contract.figuresHeld = false;
      }
    }
  }

  private boolean isInWholeDay() {
    return progress.stage() == Progress.Stage.FULL_REPLAY;
  }

  /** A first message need not be the snapshot's: a gateway may send none until the first trade. */
  private boolean isOfSnapshot(MeffGateFigures figures) {
    if (progress.began() != Progress.Stage.SNAPSHOT) {
      return false;
    }
    boolean hasDailyFigures = figures.entry('M') != null || figures.entry('C') != null;
    long tradeNs = figures.tradeNs();
    return (hasDailyFigures && progress.followsSnapshotClosely())
        || (tradeNs == Times.NONE
            ? progress.mayBeInSnapshot()
            : progress.age.isMadeBy(tradeNs, snapshotNs));
  }

  /** The volume of a contract's first trade may come ahead of it, and look like the snapshot's. */
  private boolean isCountedAlready(
      MeffGateContract contract, MeffGateFigures figures, List<Trade> reports) {
    long volumeNs = contract.onlyVolumeNs;
    long latestNs = volumeNs % Times.SECOND == 0 ? volumeNs + Times.SECOND : volumeNs;
    return volumeNs != Times.NONE
        && reports.size() == 1
        && (figures.tradeNs() == Times.NONE || progress.age.isMadeBy(figures.tradeNs(), latestNs))
        && (reports.get(0).size() == contract.volume || reports.get(0).size() == Sizes.NONE)
        && (figures.volume() == Sizes.NONE || figures.volume() == contract.volume)
        && !figures.isRevision();
  }

  /** A contract that had no statistics in the snapshot had not traded. */
  private boolean isFirstOfSession() {
    return sawWholeState
        && progress.stage() != Progress.Stage.FULL_REPLAY
        && !progress.mayBeInSnapshot();
  }

  private List<Trade> read(MeffGateContract contract, MeffGateFigures figures) {
    List<Trade> reports = new ArrayList<>(1);
    for (MeffGateFigures.Entry entry : figures.entries) {
      boolean blank = entry.matchId == null && entry.price == 0 && entry.size <= 0;
      if (entry.type == '2'
          && !blank
          && (entry.price != Prices.NONE || figures.offBookPrice != Prices.NONE)) {
        reports.add(trades.read(contract, figures, entry));
      }
    }
    return reports;
  }

  private void recall(
      MeffGateContract contract,
      MeffGateFigures figures,
      List<Trade> reports,
      boolean ofSnapshot,
      long number) {
    // A snapshot takes time to make, and of the trades in that time it has only the last.
    if (ofSnapshot
        && hole != null
        && !reports.isEmpty()
        && !progress.age.isMadeBy(figures.tradeNs(), snapshotNs)) {
      sink.publish(
          Gap.of(contract.id, hole, clock.toOurs(snapshotNs), clock.heardNs(), Sizes.NONE));
    }
    List<Trade> numbered = reports.stream().filter(trade -> trade.venueId() != null).toList();
    if (ofSnapshot) {
      recap(contract, reports, figures.volume(), TradeRecap.Basis.SNAPSHOT, number);
    } else if (!numbered.isEmpty()) {
      recap(contract, numbered, Sizes.NONE, TradeRecap.Basis.SNAPSHOT, number);
    }
  }

  private void report(
      MeffGateContract contract, MeffGateFigures figures, List<Trade> reports, long number) {
    long volume = figures.volume();
    long change =
        volume == Sizes.NONE || contract.volume == Sizes.NONE ? 0 : volume - contract.volume;
    boolean revises = figures.isRevision() && !reports.isEmpty();
    long traded =
        reports.stream()
            .filter(trade -> trade.venueId() != null && trade.size() > 0)
            .mapToLong(Trade::size)
            .sum();
    boolean settled = revisions.settle(contract, revises || change == 0 ? 0 : change - traded);
    List<Trade> unnumbered = new ArrayList<>(0);
    for (Trade trade : reports) {
      if (revises) {
        revisions.accept(contract, trade, change != 0 ? change : revisions.changeAhead(contract));
      } else if (trade.venueId() == null) {
        unnumbered.add(trade);
      } else if (reports.size() == 1 && Trades.mayNotCount(contract, figures, trade)) {
        revisions.awaitVolume(contract, trade);
      } else {
        sink.publish(trade);
        if (trade.setsLast() && (change != 0 || contract.volumeAhead != 0)) {
          revisions.noteOrder(change == 0 && contract.volumeAhead == trade.size());
        }
        if (trade.setsLast()) {
          statuses.onBookTrade(contract, trade.timeNs());
        }
      }
    }
    contract.lastRise = reports.isEmpty() ? change : 0;
    // With no TrdMatchID, only the volume can tell a trade from a statement of the last price.
    boolean rose =
        change > 0 || contract.volumeAhead > 0 || (volume > 0 && contract.volume == Sizes.NONE);
    // A fall comes in order even in a replay, so it must not even out an earlier shortfall.
    boolean fell = reports.isEmpty() && change < 0;
    if (!contract.figuresHeld && (fell || (rose && !unnumbered.isEmpty()))) {
      recap(contract, unnumbered, volume, TradeRecap.Basis.UPDATE, number);
    }
    followVolume(contract, reports, revises, settled, change);
  }

  /** Notes whether the volume and the trades of a contract, which may come apart, are in step. */
  private void followVolume(
      MeffGateContract contract,
      List<Trade> reports,
      boolean revises,
      boolean settled,
      long change) {
    if (!reports.isEmpty()) {
      long size = reports.get(reports.size() - 1).size();
      boolean counted =
          change != 0 || contract.volumeAhead != 0 || (revises && revisions.volumeComesFirst());
      contract.volumeDue = counted ? 0 : revises ? -size : size;
      contract.volumeAhead = 0;
    } else if (change != 0) {
      boolean wasDue = settled || change == contract.volumeDue;
      contract.volumeAhead = wasDue ? 0 : change;
      contract.volumeDue = 0;
    }
  }

  private void recap(
      MeffGateContract contract,
      List<Trade> recalled,
      long volume,
      TradeRecap.Basis basis,
      long number) {
    sink.publish(
        new TradeRecap(contract.id, clock.day(), recalled, volume, basis, number, clock.sentNs()));
  }

  private StatisticsBuilder update(
      MeffGateContract contract, MeffGateFigures figures, List<Trade> reports) {
    StatisticsBuilder statistics =
        contract.statistics != null
            ? contract.statistics
            : Statistics.builder(contract.id, clock.day());
    if (figures.isRevision()) {
      contract.opening.onRevision();
    }
    for (Trade trade : reports) {
      if (trade.setsLast()) {
        statistics.last(trade.price()).set(Figure.LAST_SIZE, trade.size());
        contract.opening.onLast(trade.price(), contract.statistics != null);
      }
    }
    figures.entries.forEach(entry -> set(statistics, entry, contract));
    for (String name : FORWARD_PRICES) {
      if (figures.events.containsKey(name)) {
        statistics.detail(name, figures.events.get(name));
      }
    }
    contract.statistics = statistics;
    contract.hadFigures = true;
    contract.volume = figures.volume() != Sizes.NONE ? figures.volume() : contract.volume;
    return statistics
        .set(Figure.OPEN, contract.opening.open())
        .set(Figure.AUCTION_PRICE, contract.opening.auction());
  }

  private void set(
      StatisticsBuilder statistics, MeffGateFigures.Entry entry, MeffGateContract contract) {
    switch (entry.type) {
      case '4' -> {
        if (entry.price != Prices.NONE) {
          contract.opening.onStated(priceOf(entry, contract), contract.phase());
        }
      }
      case '6' -> {
        // The gateway leaves out a price of 0, at which only an option can settle.
        statistics.set(
            Figure.SETTLEMENT, entry.price == Prices.NONE && contract.isOption() ? 0 : entry.price);
        entry.details.forEach(statistics::detail);
      }
      case 'M' -> {
        setPrice(statistics, Figure.PREVIOUS_SETTLEMENT, entry, contract);
        entry.details.forEach((name, value) -> statistics.detail("Prior" + name, value));
      }
      case '7' -> setPrice(statistics, Figure.HIGH, entry, contract);
      case '8' -> setPrice(statistics, Figure.LOW, entry, contract);
      case '9' -> setPrice(statistics, Figure.VWAP, entry, contract);
      case 'N' -> setPrice(statistics, Figure.HIGH_BID, entry, contract);
      case 'O' -> setPrice(statistics, Figure.LOW_ASK, entry, contract);
      case 'B' -> {
        if (entry.amount != null) {
          statistics.turnover(entry.amount);
        }
      }
      case 'C' -> {
        if (entry.size != Sizes.NONE) {
          statistics.set(Figure.OPEN_INTEREST, entry.size);
        }
      }
      case '0', '1', '2', 'E', 'F' -> {}
      default -> unknownCodes.increment();
    }
  }

  private static void setPrice(
      StatisticsBuilder statistics,
      Figure figure,
      MeffGateFigures.Entry entry,
      MeffGateContract contract) {
    if (entry.price != Prices.NONE) {
      statistics.set(figure, priceOf(entry, contract));
    }
  }

  /** Only a strategy trades or is quoted at 0, so on any other contract that stands for none. */
  private static long priceOf(MeffGateFigures.Entry entry, MeffGateContract contract) {
    boolean isPrice =
        entry.price != 0 || contract.isStrategy() || (entry.type == 'M' && contract.isOption());
    return isPrice ? entry.price : Prices.NONE;
  }
}
