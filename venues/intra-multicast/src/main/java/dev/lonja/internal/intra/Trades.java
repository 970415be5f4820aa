package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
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
import java.time.LocalDate;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads trades and cancellations, and keeps each contract's volume. */
final class Trades {
  /** The latest trades whose price and size a cancellation is sure to find. */
  static final int REMEMBERED = 100_000;

  /** Trades and cancellations that may wait for a name, over all contracts. */
  static final int MAX_WAITING = 50_000;

  /**
   * A trade that was seen.
   *
   * @param uses how many trades have had its number without a later time to tell them apart
   */
  private record Seen(
      long price, int size, long timeNs, boolean counts, int session, int uses, boolean cancelled) {
    Seen asCancelled() {
      return new Seen(price, size, timeNs, counts, session, uses, true);
    }

    String key(int number) {
      String key = Trade.timed(Integer.toString(number), timeNs);
      return uses == 1 ? key : key + "-" + uses;
    }
  }

  private final Contracts contracts;
  private final DayStatistics statistics;
  private final EventSink sink;
  private final Counter unknownCodes;
  private final Counter repeats;
  private final Recent<Seen> seen = new Recent<>(REMEMBERED);
  private int session;
  private int waiting;

  Trades(Contracts contracts, DayStatistics statistics, EventSink sink) {
    this.contracts = contracts;
    this.statistics = statistics;
    this.sink = sink;
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
    repeats = sink.counter("repeated_trades");
  }

  /** Returns a fault, or null. A trade that is history adds to the volume, but is not published. */
  @Nullable String onTrade(Contract contract, byte[] bytes, int at, long sentNs, boolean history) {
    int size = Wire.int32(bytes, at + 13);
    if (size <= 0 || !Wire.arePrices(bytes, at + 17, 1)) {
      return "has an impossible price or volume";
    }
    long timeNs = contracts.clock.timeNs(bytes, at + 5);
    if (history
        && timeNs != Times.NONE
        && timeNs < contracts.clock.venueTimeAt(contracts.dayStartNs)) {
      return null; // A session may have begun on an earlier day.
    }
    long price = Wire.price(bytes, at + 17);
    int number = Wire.int32(bytes, at + 26);
    Seen earlier = seen.get(keyOf(contract, number));
    if (earlier != null && isResent(earlier, price, size, timeNs)) {
      repeats.increment();
      return null;
    }
    Trade.Kind kind = Codes.kindOf(Wire.code(bytes, at + 25), Wire.code(bytes, at + 43));
    int uses = earlier == null || timeNs > earlier.timeNs ? 1 : earlier.uses + 1;
    Seen trade = new Seen(price, size, timeNs, Codes.countsForVolume(kind), session, uses, false);
    seen.put(keyOf(contract, number), trade);
    contract.figures.traded = true;
    contract.figures.volume += trade.counts ? size : 0;
    if (!history) {
      publish(
          contract, describe(trade, kind, contracts.sessionVolume(contract), bytes, at, sentNs));
    }
    statistics.onVolume(contract, sentNs);
    return null;
  }

  void onCancellation(Contract contract, byte[] bytes, int at, long sentNs, boolean history) {
    int number = Wire.int32(bytes, at + 5);
    Seen trade = seen.get(keyOf(contract, number));
    if (trade == null) {
      contract.figures.missedTrades = true;
    } else if (trade.cancelled) {
      repeats.increment();
      return;
    } else {
      seen.put(keyOf(contract, number), trade.asCancelled());
      contract.figures.volume -= trade.counts ? trade.size : 0;
    }
    if (!history) {
      LocalDate day = contracts.day;
      String venueId = Integer.toString(number);
      String key = trade == null ? venueId : trade.key(number);
      long price = trade == null ? Prices.NONE : trade.price;
      long size = trade == null ? Sizes.NONE : trade.size;
      publish(
          contract,
          id ->
              new TradeCancel(
                  id, Trade.id(id, day, key), venueId, day, price, size, sentNs, Map.of()));
    }
    statistics.onVolume(contract, sentNs);
  }

  /** Publishes what has waited for the contract's name. */
  void onNamed(Contract contract, InstrumentId id) {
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
  long abandon(Contract contract) {
    long facts = contract.waiting.size() + contract.droppedFacts;
    waiting -= contract.waiting.size();
    contract.waiting.clear();
    contract.droppedFacts = 0;
    return facts;
  }

  void onNewSession() {
    session++;
  }

  void onNewDay() {
    seen.clear();
  }

  private boolean isResent(Seen earlier, long price, int size, long timeNs) {
    return earlier.session != session
        && earlier.price == price
        && earlier.size == size
        && earlier.timeNs == timeNs;
  }

  private Function<InstrumentId, Event> describe(
      Seen trade, Trade.Kind kind, long sessionVolume, byte[] bytes, int at, long sentNs) {
    char concertation = Wire.code(bytes, at + 25);
    int number = Wire.int32(bytes, at + 26);
    char operation = Wire.code(bytes, at + 30);
    long amount = Wire.int64(bytes, at + 31);
    int parent = Wire.int32(bytes, at + 39);
    char legType = Wire.code(bytes, at + 43);
    LocalDate day = contracts.day;
    unknownCodes.add(Codes.isConcertation(concertation) ? 0 : 1);
    unknownCodes.add(Codes.isOperation(operation) ? 0 : 1);
    unknownCodes.add(Codes.isLegType(legType) ? 0 : 1);
    return id ->
        Trade.builder(id, day, trade.key(number))
            .venueId(Integer.toString(number))
            .price(trade.price)
            .size(trade.size)
            .sessionVolume(sessionVolume)
            .kind(kind)
            .countsForVolume(trade.counts)
            .setsLast(Codes.setsLast(kind, concertation))
            .parent(parent == 0 ? null : Integer.toString(parent))
            .amount(amount == 0 ? null : new Amount(amount, -8))
            .timeNs(trade.timeNs)
            .reportedNs(sentNs)
            .detail("concertation_type", Codes.detail(concertation))
            .detail("operation_type", Codes.detail(operation))
            .detail("leg_type", Codes.detail(legType))
            .build();
  }

  private void publish(Contract contract, Function<InstrumentId, Event> fact) {
    if (contract.id != null) {
      sink.publish(fact.apply(contract.id));
    } else if (waiting < MAX_WAITING && contract.droppedFacts == 0) {
      contract.waiting.add(fact);
      waiting++;
    } else {
      contract.droppedFacts++;
    }
  }

  private static long keyOf(Contract contract, int tradeNumber) {
    return ((long) contract.tradesKey << 32) | Integer.toUnsignedLong(tradeNumber);
  }
}
