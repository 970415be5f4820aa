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
  private static final int ALL = Segments.ALL;

  /** Whether a system event has come since messages were last lost. */
  boolean current;

  private final String market;
  private final IntraContracts contracts;
  private final EventSink sink;
  private final Counter unknownCodes;
  private Phase marketPhase = Phase.UNKNOWN;
  private int closed;
  private int inRecess;

  /** When the venue said that the recess will end, by its clock, if it did. */
  private long recessEndsNs = Times.NONE;

  /** Whether the end of the recess may have been among lost messages. */
  private boolean recessInDoubt;

  Phases(String market, IntraContracts contracts, EventSink sink) {
    this.market = market;
    this.contracts = contracts;
    this.sink = sink;
    unknownCodes = sink.counter(Counter.UNKNOWN_CODES);
  }

  void onStatus(IntraContract contract, byte[] bytes, int at, long timeNs) {
    contract.status = Wire.code(bytes, at + 5);
    contract.current |= IntraContract.STATUS;
    contract.statusInDoubt = false;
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
    if (event == 'M') {
      long endsNs = contracts.clock.timeNs(bytes, at + 15);
      recessEndsNs = endsNs > timeNs ? endsNs : Times.NONE;
      recessInDoubt = false;
    }
    for (int i = 0; i < segments.length(); i++) {
      char segment = segments.charAt(i);
      Phase phase = event == 'M' ? Phase.HALTED : phaseOf(Segments.ofCode(segment));
      sink.publish(
          new Session(market, Text.printable("" + segment), contracts.day, phase, timeNs, details));
    }
    if (segments.isEmpty() || phaseOf(ALL) != before) {
      sink.publish(new Session(market, "", contracts.day, phaseOf(ALL), timeNs, details));
    }
    publishChanges(timeNs);
  }

  /**
   * The end of a recess may be among lost messages. The recess then lasts until the time announced
   * for its end; with no such time, the phase is unknown until the venue shows it.
   */
  void onLoss() {
    current = false;
    if (inRecess != 0 && !recessInDoubt) {
      recessInDoubt = true;
      publishRecess(recessEndsNs == Times.NONE ? inRecess : 0, Times.NONE);
    }
  }

  /** Says whether statuses may have been lost for good, or have been settled by a snapshot. */
  void doubtStatuses(boolean inDoubt) {
    contracts.all().forEach(contract -> contract.statusInDoubt = inDoubt);
    publishChanges(Times.NONE);
  }

  void doubtStatus(IntraContract contract, long timeNs) {
    contract.statusInDoubt = true;
    publish(contract, timeNs);
  }

  /** The venue's clock has reached this time, and nothing is missing. */
  void onTime(long sentNs) {
    if (recessInDoubt && recessEndsNs != Times.NONE && sentNs >= recessEndsNs) {
      endRecess(ALL, sentNs);
    }
  }

  /** Orders have matched, which shows that the contract trades. */
  void onOrderMatch(IntraContract contract, long timeNs) {
    if (contract.statusInDoubt && (contract.status == 0 || contract.status == 'N')) {
      contract.statusInDoubt = false;
      publish(contract, timeNs);
    }
    if (recessInDoubt && covers(inRecess, contract.segments)) {
      endRecess(inRecess == ALL ? ALL : contract.segments, timeNs);
    }
  }

  /** Whether the venue has said that today's trading is yet to begin. */
  boolean isBeforeOpen(IntraContract contract) {
    boolean byStatusAlone =
        marketPhase == Phase.UNKNOWN && (contract.current & IntraContract.STATUS) != 0;
    return ((current && marketPhase == Phase.PRE_OPEN) || byStatusAlone)
        && phaseOf(contract) == Phase.PRE_OPEN;
  }

  void onNewDay() {
    int ended = inRecess;
    inRecess = 0;
    recessInDoubt = false;
    startAfresh();
    if (ended != 0) {
      publishChanges(Times.NONE);
    }
  }

  /** A new day or session: what was closed stays so, until a status or an event says otherwise. */
  void startAfresh() {
    for (IntraContract contract : contracts.all()) {
      if (covers(closed, contract.segments)) {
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

  void onNamed(IntraContract contract) {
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
      case 'P' -> closed |= Segments.DV | Segments.MA;
      case 'Q' -> closed |= Segments.MX;
      case 'T' -> marketPhase = Phase.AUCTION;
      case 'U' -> marketPhase = closed == ALL ? Phase.CLOSED : Phase.TRADING;
      case 'M' -> inRecess |= Segments.ofCode(where);
      case 'N' -> inRecess &= ~Segments.ofCode(where);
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
    recessInDoubt = false;
    contracts.all().forEach(contract -> contract.statusInDoubt &= contract.status != 0);
  }

  private void endRecess(int segments, long timeNs) {
    int ended = inRecess & segments;
    inRecess &= ~segments;
    recessInDoubt = inRecess != 0;
    publishRecess(ended, timeNs);
  }

  private void publishRecess(int segments, long timeNs) {
    if (segments == ALL) {
      sink.publish(new Session(market, "", contracts.day, phaseOf(ALL), timeNs, Map.of()));
    }
    for (int i = 0; segments != ALL && i < Segments.CODES.length(); i++) {
      if ((segments & (1 << i)) != 0) {
        String code = Segments.CODES.substring(i, i + 1);
        sink.publish(new Session(market, code, contracts.day, phaseOf(1 << i), timeNs, Map.of()));
      }
    }
    publishChanges(timeNs);
  }

  private Phase phaseOf(int segments) {
    if (covers(closed, segments)) {
      return Phase.CLOSED;
    }
    if (covers(inRecess, segments)) {
      return recessInDoubt && recessEndsNs == Times.NONE ? Phase.UNKNOWN : Phase.HALTED;
    }
    return marketPhase;
  }

  private Phase phaseOf(IntraContract contract) {
    int segments = contract.segments;
    boolean settling = Codes.isSettlementAuction(contract.status) && marketPhase == Phase.AUCTION;
    boolean overruled = covers(inRecess, segments) || (covers(closed, segments) && !settling);
    if (overruled) {
      return phaseOf(segments);
    }
    boolean mayBeOverruled = ((inRecess | closed) & segments) != 0 && !settling;
    if (mayBeOverruled || contract.statusInDoubt) {
      return Phase.UNKNOWN;
    }
    return contract.status == 0 ? marketPhase : Codes.phaseOf(contract.status);
  }

  private void publishChanges(long timeNs) {
    for (IntraContract contract : contracts.all()) {
      if (phaseOf(contract) != contract.shownPhase) {
        publish(contract, timeNs);
      }
    }
  }

  private void publish(IntraContract contract, long timeNs) {
    if (contract.id != null) {
      contract.shownPhase = phaseOf(contract);
      String code = Codes.detail(contract.status);
      Map<String, String> details = code == null ? Map.of() : Map.of("instrument_status", code);
      sink.publish(
          new Status(contract.id, contract.shownPhase, Prices.NONE, Prices.NONE, timeNs, details));
    }
  }

  private @Nullable String instant(byte[] bytes, int at) {
    long timeNs = contracts.clock.timeNs(bytes, at);
    return timeNs == Times.NONE ? null : Times.toInstant(timeNs).toString();
  }

  private static boolean covers(int set, int segments) {
    return segments != 0 && (set & segments) == segments;
  }
}
