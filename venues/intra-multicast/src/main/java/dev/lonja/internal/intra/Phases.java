package dev.lonja.internal.intra;

import dev.lonja.internal.connector.Counter;
import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Session;
import dev.lonja.internal.model.Status;
import dev.lonja.internal.model.Text;
import dev.lonja.internal.model.Times;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Combines each instrument's status with the system events of its market. */
final class Phases {
  /** The detail of a definition that says which of {@link #SEGMENTS} it trades in. */
  static final String SEGMENT = "segment";

  /** The derivatives markets DV, MA and MX, by their codes. Each is one bit of a set. */
  private static final String SEGMENTS = "VMX";

  private static final int DV_AND_MA = 0b011;
  private static final int MX = 0b100;
  private static final int ALL = DV_AND_MA | MX;

  /** Whether a system event has come since messages were last lost. */
  boolean current;

  private final String market;
  private final Contracts contracts;
  private final EventSink sink;
  private final Counter unknownCodes;
  private Phase marketPhase = Phase.UNKNOWN;
  private int closed;
  private int inRecess;

  Phases(String market, Contracts contracts, EventSink sink) {
    this.market = market;
    this.contracts = contracts;
    this.sink = sink;
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  void onStatus(Contract contract, byte[] bytes, int at, long timeNs) {
    contract.status = Wire.code(bytes, at + 5);
    contract.current |= Contract.STATUS;
    if (Codes.phaseOf(contract.status) == Phase.UNKNOWN) {
      unknownCodes.increment();
    }
    publish(contract, timeNs);
  }

  void onSystemEvent(byte[] bytes, int at, long timeNs) {
    char event = Wire.code(bytes, at + 5);
    char where = Wire.code(bytes, at + 6);
    unknownCodes.add((Codes.isSystemEvent(event) ? 0 : 1) + (Codes.isMarket(where) ? 0 : 1L));
    current = true;
    Map<String, String> details = new HashMap<>();
    details.computeIfAbsent("event_code", key -> Codes.detail(event));
    details.computeIfAbsent("market", key -> Codes.detail(where));
    details.computeIfAbsent("sending_time", key -> instant(bytes, at + 7));
    details.computeIfAbsent("ending_time", key -> instant(bytes, at + 15));
    Phase before = phaseOf(ALL);
    String segments = obey(event, where);
    for (int i = 0; i < segments.length(); i++) {
      char segment = segments.charAt(i);
      Phase phase = event == 'M' ? Phase.HALTED : phaseOf(bitsOf(segment));
      sink.publish(
          new Session(market, Text.printable("" + segment), contracts.day, phase, timeNs, details));
    }
    if (segments.isEmpty() || phaseOf(ALL) != before) {
      sink.publish(new Session(market, "", contracts.day, phaseOf(ALL), timeNs, details));
    }
    publishChanges(timeNs);
  }

  /** The end of a recess may be among lost messages, so no recess outlasts a loss. */
  void onLoss() {
    current = false;
    if (inRecess != 0) {
      inRecess = 0;
      publishChanges(Times.NONE);
    }
  }

  /** A new day or session: what was closed stays so, until a status or an event says otherwise. */
  void startAfresh() {
    for (Contract contract : contracts.all()) {
      if (covers(closed, segmentsOf(contract))) {
        contract.status = 0;
      }
    }
    marketPhase = closed == 0 ? marketPhase : Phase.CLOSED;
    closed = 0;
    onLoss();
  }

  /** Whether the close of every market has been heard, today and in this session. */
  boolean hasClosed() {
    return closed == ALL;
  }

  void publishDay() {
    sink.publish(new Session(market, "", contracts.day, phaseOf(ALL), Times.NONE, Map.of()));
  }

  void onNamed(Contract contract) {
    if (contract.status != 0 || phaseOf(contract) != Phase.UNKNOWN) {
      publish(contract, Times.NONE);
    }
  }

  /** Returns the codes of the markets concerned, or nothing if the event is for all. */
  private String obey(char event, char where) {
    switch (event) {
      case 'A', 'B' -> open(Phase.PRE_OPEN);
      case 'C' -> open(Phase.AUCTION);
      case 'D', 'O' -> open(Phase.TRADING);
      case 'F', 'G', 'H', 'K' -> closed = ALL;
      case 'P' -> closed |= DV_AND_MA;
      case 'Q' -> closed |= MX;
      case 'T' -> marketPhase = Phase.AUCTION;
      case 'U' -> marketPhase = closed == ALL ? Phase.CLOSED : Phase.TRADING;
      case 'M' -> inRecess |= bitsOf(where);
      case 'N' -> inRecess &= ~bitsOf(where);
      default -> {}
    }
    return switch (event) {
      case 'P' -> "VM";
      case 'Q' -> "X";
      case 'M', 'N' -> Codes.isBlank(where) ? "" : String.valueOf(where);
      default -> "";
    };
  }

  private void open(Phase phase) {
    marketPhase = phase;
    closed = 0;
    inRecess = 0;
  }

  private Phase phaseOf(int segments) {
    if (covers(closed, segments)) {
      return Phase.CLOSED;
    }
    return covers(inRecess, segments) ? Phase.HALTED : marketPhase;
  }

  private Phase phaseOf(Contract contract) {
    int segments = segmentsOf(contract);
    boolean settling = Codes.isSettlementAuction(contract.status) && marketPhase == Phase.AUCTION;
    boolean overruled = covers(inRecess, segments) || (covers(closed, segments) && !settling);
    return overruled || contract.status == 0 ? phaseOf(segments) : Codes.phaseOf(contract.status);
  }

  private void publishChanges(long timeNs) {
    for (Contract contract : contracts.all()) {
      if (phaseOf(contract) != contract.shownPhase) {
        publish(contract, timeNs);
      }
    }
  }

  private void publish(Contract contract, long timeNs) {
    if (contract.id != null) {
      contract.shownPhase = phaseOf(contract);
      String code = Codes.detail(contract.status);
      Map<String, String> details = code == null ? Map.of() : Map.of("instrument_status", code);
      sink.publish(
          new Status(contract.id, contract.shownPhase, Prices.NONE, Prices.NONE, timeNs, details));
    }
  }

  private @Nullable String instant(byte[] bytes, int at) {
    long timeNs = contracts.timeNs(bytes, at);
    return timeNs == Times.NONE ? null : Times.toInstant(timeNs).toString();
  }

  private static int segmentsOf(Contract contract) {
    String code = contract.definition == null ? null : contract.definition.details().get(SEGMENT);
    return code == null ? ALL : bitsOf(code.charAt(0));
  }

  private static int bitsOf(char market) {
    int index = SEGMENTS.indexOf(market);
    if (index >= 0) {
      return 1 << index;
    }
    return Codes.isBlank(market) ? ALL : 0;
  }

  private static boolean covers(int set, int segments) {
    return segments != 0 && (set & segments) == segments;
  }
}
