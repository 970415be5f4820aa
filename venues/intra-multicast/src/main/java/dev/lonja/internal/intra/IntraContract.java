package dev.lonja.internal.intra;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What is known of one instrument number. Its id is null until the number has a name. */
final class IntraContract {
  static final int BID = 1;
  static final int ASK = 2;
  static final int BOTH_SIDES = BID | ASK;
  static final int STATUS = 4;
  static final int PRICES = 8;
  static final int OPEN_INTEREST = 16;
  static final int SETTLEMENT = 32;

  final int number;
  @Nullable InstrumentId id;
  @Nullable Instrument definition;

  /** The parts that no lost message can have changed. */
  int current;

  /** The parts that were current before the snapshot now being applied. */
  int kept;

  /** The sides that this session has sent. */
  int sent;

  /** The sides whose orders are of an earlier day, and have not been sent since. */
  int carried;

  /** The sides that have orders. */
  int withOrders;

  /** A side that waits to be published, or that came before the name. The engine holds the rest. */
  @Nullable LevelBuffer bids;

  @Nullable LevelBuffer asks;
  boolean hasBook;
  boolean unpublished;
  long bookTimeNs;

  /** The number of the message that last changed the book; 0 for a snapshot. */
  long bookSequence;

  /** Why this book alone is in doubt. */
  @Nullable Reason doubt;

  char status;

  /** Whether a message that is lost for good may have changed its status. */
  boolean statusInDoubt;

  /** The markets that it may trade in, as a set of {@link Segments}. */
  int segments = Segments.ALL;

  Phase shownPhase = Phase.UNKNOWN;
  IntraFigures figures = new IntraFigures();

  /** Trades and cancellations that wait for the name. */
  final List<Function<InstrumentId, ? extends Event>> waiting = new ArrayList<>(0);

  long droppedFacts;

  IntraContract(int number, int current) {
    this.number = number;
    this.current = current;
  }

  void empty(int sides) {
    carried &= ~sides;
    withOrders &= ~sides;
  }

  /** The sides with orders that only the engine holds. */
  int sidesHandedOver() {
    return withOrders & ((bids == null ? BID : 0) | (asks == null ? ASK : 0));
  }

  boolean isStrategy() {
    return definition != null && definition.kind() == Instrument.Kind.STRATEGY;
  }
}
