package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.fix.FixMessage;
import dev.lonja.internal.model.Figure;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Trading Session Status (h) and Security Status (f), which together make a contract's phase. */
final class Statuses {
  /** The fields that select a family of contracts. */
  static final List<Integer> SET_TAGS = List.of(48, 1151, 167, 200);

  private static final Rule HALT_KEPT =
      new Rule(
          "meffgate_halt_kept",
          "A status for a family of contracts did not lift the halt of one contract.");

  private record ModeState(String status, String subId, Phase phase) {
    /** An omitted 625 is unchanged, but "not started" and "closed" end with their status. */
    String subIdUnder(String newStatus) {
      Phase alone = modePhase("2", subId);
      boolean ends = alone == Phase.PRE_OPEN || alone == Phase.CLOSED;
      return ends && !newStatus.equals(status) && !newStatus.equals("1") && !status.equals("1")
          ? ""
          : subId;
    }
  }

  private final EventSink sink;
  private final MeffGateContracts contracts;
  private final VenueClock clock;
  private final Counter unknownCodes;
  private final Map<TradingMode, ModeState> modes = new HashMap<>();

  /** The phase that all order-book modes are in, for a contract whose own mode is unknown. */
  private Phase commonPhase = Phase.UNKNOWN;

  Statuses(EventSink sink, MeffGateContracts contracts, VenueClock clock) {
    this.sink = sink;
    this.contracts = contracts;
    this.clock = clock;
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  void reset() {
    modes.clear();
    commonPhase = Phase.UNKNOWN;
  }

  boolean allModesHaveClosed() {
    return !modes.isEmpty() && modes.values().stream().allMatch(mode -> mode.phase == Phase.CLOSED);
  }

  void readSession(FixMessage message, long timeNs) {
    String segment = message.textOf(336, "");
    TradingMode mode = message.find(336) ? TradingMode.of(message) : null;
    String status = message.require(340).text();
    ModeState old = mode == null ? null : modes.get(mode);
    String subId = message.textOf(625, old == null ? "" : old.subIdUnder(status));
    Phase phase = modePhase(status, subId);
    if (mode == null || phase == Phase.UNKNOWN) {
      unknownCodes.increment();
    }
    Map<String, String> details = details("TradSesStatus", status, "TradingSessionSubID", subId);
    sink.publish(new Session(contracts.market, segment, clock.day(), phase, timeNs, details));
    if (mode != null) {
      modes.put(mode, new ModeState(status, subId, phase));
      commonPhase = commonPhase();
      for (MeffGateContract contract : contracts.all()) {
        if ((mode.equals(contract.mode) || contract.mode == null)
            && (contract.listed || contract.status != null)) {
          refresh(contract, timeNs);
        }
      }
    }
  }

  void readSecurity(FixMessage message, long timeNs) {
    String status = message.textOf(326, "");
    String haltReason = message.textOf(327, "");
    long high = message.find(332) ? message.price() : Prices.NONE;
    long low = message.find(333) ? message.price() : Prices.NONE;
    boolean ofFamily = message.require(55).is(MeffGateContracts.NO_SYMBOL);
    List<MeffGateContract> concerned =
        ofFamily ? members(message) : List.of(contracts.obtain(message));
    if (!status.isEmpty() && securityPhase(status, Phase.TRADING) == Phase.UNKNOWN) {
      unknownCodes.increment();
    }
    for (MeffGateContract contract : concerned) {
      if (!ofFamily || !contract.haltedAlone) {
        setStatus(contract, status, haltReason, !ofFamily);
      } else if (!status.isEmpty()) {
        contract.familyStatus = status;
        sink.count(HALT_KEPT);
      }
      contract.highLimit = high == Prices.NONE ? contract.highLimit : high;
      contract.lowLimit = low == Prices.NONE ? contract.lowLimit : low;
      refresh(contract, timeNs);
    }
  }

  /** A trade in the book shows that the family's status did lift the contract's own halt. */
  void onBookTrade(MeffGateContract contract, long timeNs) {
    if (!contract.familyStatus.isEmpty()) {
      setStatus(contract, contract.familyStatus, "", false);
      refresh(contract, timeNs);
    }
  }

  /** The gateway has refused a subscription to statuses, so no held phase can be trusted. */
  void forgetPhases() {
    reset();
    for (MeffGateContract contract : contracts.all()) {
      contract.tradingStatus = "";
      contract.haltReason = "";
      contract.haltedAlone = false;
      contract.familyStatus = "";
      refresh(contract, Times.NONE);
    }
  }

  /** Publishes the contract's status, if anything is known of it and that has changed. */
  void refresh(MeffGateContract contract, long timeNs) {
    ModeState mode = contract.mode == null ? null : modes.get(contract.mode);
    Phase ofMode = contract.mode == null ? commonPhase : mode == null ? Phase.UNKNOWN : mode.phase;
    Phase phase =
        ofMode == Phase.PRE_OPEN || ofMode == Phase.HALTED || ofMode == Phase.CLOSED
            ? ofMode
            : securityPhase(contract.tradingStatus, ofMode);
    Map<String, String> details =
        details("SecurityTradingStatus", contract.tradingStatus, "HaltReason", contract.haltReason);
    Status last =
        Objects.requireNonNullElseGet(
            contract.status,
            () -> new Status(contract.id, Phase.UNKNOWN, Prices.NONE, Prices.NONE, 0, Map.of()));
    if (phase != last.phase()
        || contract.lowLimit != last.lowLimit()
        || contract.highLimit != last.highLimit()
        || !details.equals(last.details())) {
      Status status =
          new Status(contract.id, phase, contract.lowLimit, contract.highLimit, timeNs, details);
      contract.status = status;
      sink.publish(status);
    }
    if (contract.opening.onPhase(phase) && contract.statistics != null) {
      contract.statistics.set(Figure.AUCTION_PRICE, Prices.NONE).timeNs(timeNs);
      if (!contract.figuresHeld) {
        sink.publish(contract.statistics.volume(Sizes.NONE).build());
      }
    }
  }

  private static void setStatus(
      MeffGateContract contract, String status, String reason, boolean alone) {
    boolean changes = !status.isEmpty() && !status.equals(contract.tradingStatus);
    if (changes || !reason.isEmpty()) {
      contract.tradingStatus = changes ? status : contract.tradingStatus;
      contract.haltReason = reason;
      contract.haltedAlone = alone && !reason.isEmpty() && contract.tradingStatus.equals("18");
      contract.familyStatus = "";
    }
  }

  /** The contracts that have each of the properties that the message names. */
  private List<MeffGateContract> members(FixMessage message) {
    Map<String, String> wanted = new HashMap<>();
    for (int tag : SET_TAGS) {
      if (message.find(tag)) {
        wanted.put(FieldNames.OF_DEFINITION.get(tag), message.text());
      }
    }
    return contracts.all().stream()
        .filter(
            contract ->
                wanted.isEmpty()
                    || (contract.definition != null
                        && contract.definition.details().entrySet().containsAll(wanted.entrySet())))
        .toList();
  }

  private Phase commonPhase() {
    List<Phase> phases =
        modes.entrySet().stream()
            .filter(mode -> mode.getKey().use() == TradingMode.Use.BOOK)
            .map(mode -> mode.getValue().phase)
            .distinct()
            .toList();
    return phases.size() == 1 ? phases.get(0) : Phase.UNKNOWN;
  }

  private static Phase modePhase(String status, String subId) {
    Phase ofSubId =
        switch (subId) {
          case "1", "202" -> Phase.PRE_OPEN;
          case "2", "4", "6", "8", "9" -> Phase.AUCTION;
          case "5", "204" -> Phase.CLOSED;
          default -> Phase.TRADING;
        };
    return switch (status) {
      case "1" -> Phase.HALTED;
      case "2", "5" -> ofSubId;
      case "3" -> Phase.CLOSED;
      case "4" -> ofSubId == Phase.AUCTION ? Phase.AUCTION : Phase.PRE_OPEN;
      default -> Phase.UNKNOWN;
    };
  }

  private static Phase securityPhase(String status, Phase ofMode) {
    return switch (status) {
      case "" -> ofMode;
      case "17", "23", "100" -> ofMode == Phase.AUCTION ? Phase.AUCTION : Phase.TRADING;
      case "18" -> Phase.HALTED;
      case "19" -> Phase.CLOSED;
      case "21" -> Phase.AUCTION;
      default -> Phase.UNKNOWN;
    };
  }

  private static Map<String, String> details(
      String name, String value, String name2, String value2) {
    Map<String, String> details = new HashMap<>(Map.of(name, value, name2, value2));
    details.values().removeIf(String::isEmpty);
    return details;
  }
}
