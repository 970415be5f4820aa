package dev.lonja.internal.meffgate;

import dev.lonja.internal.connector.EventSink;
import dev.lonja.internal.connector.Rule;
import dev.lonja.internal.model.Gap;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeCancel;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Tells a countertrade from an amendment. Both name an earlier trade in the same way, and the table
 * of trade types is not public. So the MiFID flag decides, and without one the session volume does.
 * That volume may come in a message of its own, for which a revision waits a moment. So does a
 * trade off the book, to show whether the volume counts it.
 */
final class Revisions {
  private static final Rule BY_VOLUME =
      new Rule(
          "meffgate_unflagged_revision",
          "A countertrade or an amendment had no flag, so the session volume told which it was.");
  private static final Reason UNDECIDED =
      new Reason(
          Reason.Code.UNEXPLAINED_VOLUME,
          "a trade was cancelled or amended, and the gateway has not shown which");
  private static final long WAIT_NS = 500 * Times.MILLISECOND;

  private record Waiting(Trade report, long dueNs) {}

  private final EventSink sink;
  private final VenueClock clock;

  /** At most one for each contract, oldest first. */
  private final Map<MeffGateContract, Waiting> waiting = new LinkedHashMap<>();

  private boolean volumeComesFirst;

  Revisions(EventSink sink, VenueClock clock) {
    this.sink = sink;
    this.clock = clock;
  }

  /** A trade has shown whether this gateway sends the volume ahead of a report. */
  void noteOrder(boolean volumeCameFirst) {
    volumeComesFirst = volumeCameFirst;
  }

  boolean volumeComesFirst() {
    return volumeComesFirst;
  }

  /** The change of volume that has come ahead of a revision. A rise may be an earlier trade's. */
  long changeAhead(MeffGateContract contract) {
    return volumeComesFirst ? contract.volumeAhead : Math.min(0, contract.volumeAhead);
  }

  /**
   * Takes a report that names an earlier trade.
   *
   * @param change how the session volume has moved with the report or just before it
   */
  void accept(MeffGateContract contract, Trade report, long change) {
    String flags = report.details().getOrDefault("PostTransparencyFlags", "");
    if (flags.contains("CANC")) {
      cancel(contract, report);
    } else if (flags.contains("AMND")) {
      sink.publish(report);
    } else if (change != 0 || volumeComesFirst) {
      decide(contract, report, change);
    } else {
      awaitVolume(contract, report);
    }
  }

  /** Holds a report until the contract's next message, or until the volume has stayed as it was. */
  void awaitVolume(MeffGateContract contract, Trade report) {
    settle(contract, 0);
    waiting.put(contract, new Waiting(report, clock.heardNs() + WAIT_NS));
  }

  /**
   * The contract's next message has come. Says whether a report was waiting for its volume.
   *
   * @param change how that message moves the session volume, apart from its own trades
   */
  boolean settle(MeffGateContract contract, long change) {
    Waiting held = waiting.isEmpty() ? null : waiting.remove(contract);
    if (held == null) {
      return false;
    }
    Trade report = held.report;
    if (report.corrects() != null) {
      decide(contract, report, change);
      return true;
    }
    boolean counts = Trades.isCountedBy(change, report);
    sink.publish(report.restated(report.id(), null, Sizes.NONE, counts));
    return counts;
  }

  /** Settles the revisions after which the volume has stayed as it was. */
  void settleDue(long nowNs) {
    while (dueNs() <= nowNs && !waiting.isEmpty()) {
      settle(waiting.keySet().iterator().next(), 0);
    }
  }

  /** When the first revision will have waited long enough, or {@link Times#NEVER}. */
  long dueNs() {
    return waiting.isEmpty() ? Times.NEVER : waiting.values().iterator().next().dueNs;
  }

  /** The messages that would have decided will not come. */
  void abandon() {
    for (Iterator<Waiting> each = waiting.values().iterator(); each.hasNext(); each.remove()) {
      Trade report = each.next().report;
      if (report.corrects() != null) {
        announceDoubt(report);
      } else {
        sink.publish(report);
      }
    }
  }

  private void decide(MeffGateContract contract, Trade report, long change) {
    sink.count(BY_VOLUME);
    if (contract.volume == Sizes.NONE) {
      announceDoubt(report);
    }
    boolean undoes = change < 0 && (report.size() == Sizes.NONE || change == -report.size());
    // Only a rise shows a new trade in the place of a cancelled one. The engine drops a repeat.
    if (undoes || (change <= 0 && followsCountertrade(contract, report))) {
      cancel(contract, report);
    } else {
      sink.publish(report);
    }
  }

  private void cancel(MeffGateContract contract, Trade report) {
    String original = originalOf(report);
    Map<String, String> details = new HashMap<>(report.details());
    if (report.venueId() != null) {
      details.put("TrdMatchID", report.venueId());
    }
    contract.lastCountertrade = report;
    sink.publish(
        new TradeCancel(
            contract.id,
            Trade.id(contract.id, report.tradingDay(), original),
            original,
            report.tradingDay(),
            report.price(),
            report.size(),
            report.timeNs(),
            details));
  }

  private void announceDoubt(Trade report) {
    sink.publish(Gap.of(report.instrument(), UNDECIDED, Times.NONE, clock.heardNs(), Sizes.NONE));
  }

  /** Whether the contract's last countertrade named the same trade as this report. */
  private static boolean followsCountertrade(MeffGateContract contract, Trade report) {
    Trade last = contract.lastCountertrade;
    return last != null && originalOf(last).equals(originalOf(report));
  }

  private static String originalOf(Trade report) {
    return Objects.requireNonNull(report.details().get("RelatedTrdMatchID"));
  }
}
