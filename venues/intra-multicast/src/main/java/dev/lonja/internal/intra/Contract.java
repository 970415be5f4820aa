package dev.lonja.internal.intra;

import dev.lonja.internal.model.Event;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What is known of one instrument number. Its id is null until the number has a name. */
final class Contract {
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

  Levels bids = Levels.EMPTY;
  Levels asks = Levels.EMPTY;
  boolean hasBook;
  boolean unpublished;
  long bookTimeNs;

  /** Why this book alone is in doubt. */
  @Nullable Reason doubt;

  char status;

  /** Whether a message that is lost for good may have changed its status. */
  boolean statusInDoubt;

  /** The markets that it may trade in, as a set of {@link Segments}. */
  int segments = Segments.ALL;

  Phase shownPhase = Phase.UNKNOWN;
  Figures figures = new Figures();

  /** Trades and cancellations that wait for the name. */
  final List<Function<InstrumentId, ? extends Event>> waiting = new ArrayList<>(0);

  long droppedFacts;

  Contract(int number, int current) {
    this.number = number;
    this.current = current;
  }

  void empty(int sides) {
    carried &= ~sides;
    if ((sides & BID) != 0) {
      bids = Levels.EMPTY;
    }
    if ((sides & ASK) != 0) {
      asks = Levels.EMPTY;
    }
  }

  int sidesWithOrders() {
    return (bids.depth() > 0 ? BID : 0) | (asks.depth() > 0 ? ASK : 0);
  }

  boolean isStrategy() {
    return definition != null && definition.kind() == Instrument.Kind.STRATEGY;
  }
}
