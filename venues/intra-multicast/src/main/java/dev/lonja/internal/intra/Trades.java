package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import dev.lonja.internal.model.TradeRecap;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads trades and cancellations. The engine knows repeats, and keeps the volume. */
final class Trades {
  /** Trades and cancellations that may wait for a name, over all contracts. */
  static final int MAX_WAITING = 50_000;

  static final int TIME_AT = 5;

  private static final Rule FUTURE_TIME =
      new Rule(
          "intra_trade_time_ahead",
          "A trade's time was after its packet's, which was used instead.");

  /** How far a trade's time may be after its packet's, as two hosts may stamp them. */
  private static final long SKEW_NS = Times.MINUTE;

  /** For how long a new session may be sending the old one's trades again. */
  private static final long REPEATS_NS = Times.MINUTE;

  private final IntraContracts contracts;
  private final EventSink sink;
  private final Counter unknownCodes;

  /** The standing trades from before the start, by their numbers, until all of them have come. */
  private final Map<IntraContract, Map<Integer, Function<InstrumentId, Trade>>> history =
      new LinkedHashMap<>();

  private int waiting;
  private boolean mayKeepNumbers;
  private long repeatsUntilNs = Times.NONE;

  Trades(IntraContracts contracts, EventSink sink) {
    this.contracts = contracts;
    this.sink = sink;
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  /** The trade number of a trade or a cancellation. */
  static int numberOf(byte[] bytes, int at) {
    return Wire.int32(bytes, at + (bytes[at] == MessageType.TRADE.code ? 26 : 5));
  }

  /** A session may have begun on an earlier day, or may go on with that day's numbers. */
  boolean isOfEarlierDay(byte[] bytes, int at, long sentNs, boolean isHistory) {
    long timeNs = contracts.clock.timeNs(bytes, at + TIME_AT);
    boolean precedesSession =
        mayKeepNumbers
            && sentNs < repeatsUntilNs
            && timeNs + Times.SECOND <= repeatsUntilNs - REPEATS_NS;
    return (isHistory || precedesSession) && contracts.isBeforeToday(timeNs);
  }

  /** Returns a fault, or null. A trade that is history waits for {@link #endHistory}. */
  @Nullable String onTrade(
      IntraContract contract, byte[] bytes, int at, long sentNs, boolean isHistory) {
    if (Wire.int32(bytes, at + 13) <= 0 || !Wire.arePrices(bytes, at + 17, 1)) {
      return "has an impossible price or volume";
    }
    long timeNs = contracts.clock.timeNs(bytes, at + TIME_AT);
    int number = numberOf(bytes, at);
    IntraFigures figures = contract.figures;
    // Where there are signs that the day began earlier, only its first trade starts the count.
    boolean dayUnderWay =
        !contracts.heardDayStart && (figures.pricedBeforeTrade || contracts.heardMidDay);
    boolean sentAgain = !isHistory && contracts.isBeforeListening(timeNs);
    figures.missedTrades |= dayUnderWay && !figures.traded && (number != 1 || sentAgain);
    // A slow line may have brought some trades from before the start, and those were published.
    figures.missedTrades |= isHistory && figures.counting;
    figures.traded = true;
    figures.position.onTrade(number, timeNs);
    Function<InstrumentId, Trade> trade = describe(bytes, at, timeNs, sentNs);
    if (isHistory) {
      history.computeIfAbsent(contract, unused -> new LinkedHashMap<>()).put(number, trade);
    } else if (sentNs < repeatsUntilNs && contracts.isBeforeJoining(timeNs)) {
      figures.missedTrades = true;
      publish(contract, id -> recap(id, List.of(trade.apply(id)), Sizes.NONE, sentNs));
    } else {
      beginCount(contract, sentNs);
      publish(contract, trade);
    }
    return null;
  }

  void onCancellation(
      IntraContract contract, byte[] bytes, int at, long sentNs, boolean isHistory) {
    int number = numberOf(bytes, at);
    contract.figures.position.onCancellation(number);
    if (isHistory) {
      Map<Integer, ?> standing = history.get(contract);
      contract.figures.missedTrades |= standing == null || standing.remove(number) == null;
      return;
    }
    contract.figures.missedTrades |= !contract.figures.traded;
    LocalDate day = contracts.day;
    String venueId = Integer.toString(number);
    publish(
        contract,
        id ->
            new TradeCancel(
                id,
                Trade.id(id, day, venueId),
                venueId,
                day,
                Prices.NONE,
                Sizes.NONE,
                sentNs,
                Map.of()));
  }

  /**
   * Tells the engine of the trades from before the start, which may yet be cancelled. If they are
   * all of the day's, they give the volume to count from.
   */
  void endHistory(long sentNs) {
    history.forEach(
        (contract, standing) -> {
          contract.figures.counting = true;
          publish(
              contract,
              id -> {
                List<Trade> trades = standing.values().stream().map(t -> t.apply(id)).toList();
                long volume =
                    trades.stream().filter(Trade::countsForVolume).mapToLong(Trade::size).sum();
                return recap(id, trades, sawEveryTrade(contract) ? volume : Sizes.NONE, sentNs);
              });
        });
    history.clear();
  }

  /** Tells the engine that the contract's volume starts from 0, once, if that is known. */
  void beginCount(IntraContract contract, long sentNs) {
    if (!contract.figures.counting && contract.id != null && !history.containsKey(contract)) {
      contract.figures.counting = true;
      if (sawEveryTrade(contract)) {
        sink.publish(
            new TradeRecap(
                contract.id, contracts.day, List.of(), 0, TradeRecap.Basis.NEW_SESSION, 0, sentNs));
      }
    }
  }

  /** Publishes what has waited for the contract's name. */
  void onNamed(IntraContract contract, InstrumentId id) {
    if (contract.figures.traded || (contracts.heardDayStart && contract.status != 0)) {
      beginCount(contract, Times.NONE);
    }
    contract.waiting.forEach(fact -> sink.publish(fact.apply(id)));
    waiting -= contract.waiting.size();
    contract.waiting.clear();
    if (contract.droppedFacts > 0) {
      Reason reason = new Reason(Reason.Code.LIMIT, "too many trades came before its name did");
      sink.publish(
          new Gap(
              id.market(), id, reason, Times.NONE, Times.NONE, Sizes.NONE, contract.droppedFacts));
      contract.droppedFacts = 0;
    }
  }

  /** Gives up what waits for the contract's name, and says how much that was. */
  long abandon(IntraContract contract) {
    long facts = contract.waiting.size() + contract.droppedFacts;
    waiting -= contract.waiting.size();
    contract.waiting.clear();
    contract.droppedFacts = 0;
    history.remove(contract);
    return facts;
  }

  /** A session has followed another, with a first packet of this time. */
  void onNewSession(long sentNs, boolean beganAboveOne) {
    mayKeepNumbers = beganAboveOne;
    repeatsUntilNs = sentNs + REPEATS_NS;
  }

  private boolean sawEveryTrade(IntraContract contract) {
    return contracts.sawEveryTrade && !contract.figures.missedTrades;
  }

  private TradeRecap recap(InstrumentId id, List<Trade> trades, long volume, long sentNs) {
    TradeRecap.Basis basis =
        volume == Sizes.NONE ? TradeRecap.Basis.SNAPSHOT : TradeRecap.Basis.BASELINE;
    return new TradeRecap(id, contracts.day, trades, volume, basis, 0, sentNs);
  }

  private Function<InstrumentId, Trade> describe(byte[] bytes, int at, long timeNs, long sentNs) {
    int size = Wire.int32(bytes, at + 13);
    long price = Wire.price(bytes, at + 17);
    char concertation = Wire.code(bytes, at + 25);
    String number = Integer.toString(numberOf(bytes, at));
    char operation = Wire.code(bytes, at + 30);
    long amount = Wire.int64(bytes, at + 31);
    int parent = Wire.int32(bytes, at + 39);
    char legType = Wire.code(bytes, at + 43);
    Trade.Kind kind = Codes.kindOf(concertation, legType);
    LocalDate day = contracts.day;
    unknownCodes.add(Codes.isConcertation(concertation) ? 0 : 1);
    unknownCodes.add(Codes.isOperation(operation) ? 0 : 1);
    unknownCodes.add(Codes.isLegType(legType) ? 0 : 1);
    boolean ahead = sentNs != Times.NONE && timeNs - sentNs > SKEW_NS;
    if (ahead) {
      sink.count(FUTURE_TIME);
    }
    return id ->
        Trade.builder(id, day, Trade.timed(number, timeNs))
            .venueId(number)
            .price(price)
            .size(size)
            .kind(kind)
            .countsForVolume(Codes.countsForVolume(kind))
            .setsLast(Codes.setsLast(kind, concertation))
            .parent(parent == 0 ? null : Integer.toString(parent))
            .amount(amount == 0 ? null : new Amount(amount, -8))
            .timeNs(ahead ? sentNs : timeNs)
            .reportedNs(sentNs)
            .detail("concertation_type", Codes.detail(concertation))
            .detail("operation_type", Codes.detail(operation))
            .detail("leg_type", Codes.detail(legType))
            .build();
  }

  private void publish(IntraContract contract, Function<InstrumentId, ? extends Event> fact) {
    if (contract.id != null) {
      sink.publish(fact.apply(contract.id));
    } else if (waiting < MAX_WAITING && contract.droppedFacts == 0) {
      contract.waiting.add(fact);
      waiting++;
    } else {
      contract.droppedFacts++;
    }
  }
}
