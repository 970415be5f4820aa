package dev.lonja.internal.intra;

import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Reason;
import java.util.HashMap;
import java.util.Map;

/** Shows what has waited for a name, and follows a contract from one number to another. */
final class Naming implements Directory.Listener {
  private static final Reason RENUMBERED =
      new Reason(Reason.Code.AWAITING_REFRESH, "the catalog has changed its instrument number");
  private static final Reason RENAMED =
      new Reason(Reason.Code.AWAITING_REFRESH, "another contract has the same name in the catalog");

  private final IntraContracts contracts;
  private final Books books;
  private final DayStatistics statistics;
  private final Trades trades;
  private final Phases phases;

  /** Contracts whose number was taken from them, until the catalog gives them another. */
  private final Map<InstrumentId, IntraContract> displaced = new HashMap<>();

  Naming(
      IntraContracts contracts,
      Books books,
      DayStatistics statistics,
      Trades trades,
      Phases phases) {
    this.contracts = contracts;
    this.books = books;
    this.statistics = statistics;
    this.trades = trades;
    this.phases = phases;
  }

  @Override
  public void onDefined(int number, Instrument definition) {
    IntraContract contract = contracts.obtain(number);
    if (contract == null) {
      return;
    }
    boolean named = contract.definition != null && definition.instrument().equals(contract.id);
    boolean fresh = !contract.hasBook && contract.status == 0 && contract.waiting.isEmpty();
    // The engine holds those sides under the old id, so they must come again.
    int lost = named ? 0 : contract.sidesHandedOver();
    contract.empty(lost);
    contract.definition = definition;
    contract.id = definition.instrument();
    contract.segments = Segments.of(definition);
    books.doubt(contract, lost, RENAMED);
    IntraContract former = displaced.remove(contract.id);
    if (former != null) {
      inherit(contract, former);
    }
    if (!named || fresh) {
      phases.onNamed(contract);
      books.publish(contract);
      trades.onNamed(contract, definition.instrument());
      statistics.publish(contract);
    }
  }

  @Override
  public void onPreviousClose(int number, long settlement, long openInterest) {
    IntraContract contract = contracts.obtain(number);
    if (contract != null) {
      statistics.onCatalog(contract, settlement, openInterest);
    }
  }

  @Override
  public void onNumberWithdrawn(int number) {
    IntraContract former = contracts.remove(number);
    if (former == null || former.id == null) {
      return;
    }
    displaced.put(former.id, former);
    former.current = 0;
    former.doubt = RENUMBERED;
    books.publish(former);
    // What came under this number may have been meant for its next holder.
    IntraContract next =
        former.sent != 0 || former.figures.traded ? contracts.obtain(number) : null;
    if (next != null) {
      next.figures.missedTrades = former.figures.traded;
      books.doubt(next, former.sent, RENUMBERED);
    }
  }

  @Override
  public void onExpired(int number) {
    contracts.remove(number);
  }

  void onNewSession() {
    displaced.values().forEach(contract -> contract.empty(IntraContract.BOTH_SIDES));
  }

  void onNewDay() {
    displaced.clear();
  }

  /**
   * Nothing says that orders move to a new number, or that they do not: such sides are in doubt.
   */
  private void inherit(IntraContract contract, IntraContract former) {
    books.doubt(contract, former.withOrders & ~contract.sent, RENUMBERED);
    contract.hasBook |= former.hasBook && former.sent != 0;
    contract.status = contract.status == 0 ? former.status : contract.status;
    IntraFigures figures = contract.figures;
    if (figures.known || figures.traded || figures.missedTrades) {
      figures.position = figures.traded ? figures.position : former.figures.position;
      figures.traded |= former.figures.traded;
      figures.counting |= former.figures.counting;
      figures.missedTrades |= former.figures.missedTrades;
    } else {
      contract.figures = former.figures;
    }
  }
}
