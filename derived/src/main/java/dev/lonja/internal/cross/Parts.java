package dev.lonja.internal.cross;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Reason;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What every kind of cross-market book takes from the books of its parts. */
final class Parts {
  static final String TOO_LARGE = "a price or a size does not fit in 64 bits";

  private static final Reason CROSSED =
      new Reason(Reason.Code.NOT_PRICEABLE, "its book is crossed");

  /** From the freest to trade in to the least. */
  private static final List<Phase> PHASES =
      List.of(
          Phase.TRADING, Phase.UNKNOWN, Phase.AUCTION, Phase.PRE_OPEN, Phase.HALTED, Phase.CLOSED);

  private Parts() {}

  /** A book of these levels, with the state and the phase of its worst part. */
  static Book asWorst(InstrumentId id, Levels bids, Levels asks, boolean rate, List<Book> parts) {
    Book worst = worst(parts);
    return new Book(
        id,
        bids,
        asks,
        worst.state(),
        reasonOf(worst),
        worstPhase(parts),
        latestNs(parts),
        Book.crosses(bids, asks, rate),
        new Composition(listed(parts)));
  }

  /** A stale book with no levels. */
  static Book notPriceable(InstrumentId id, String why, List<Book> parts) {
    return empty(id, new Reason(Reason.Code.NOT_PRICEABLE, why), parts);
  }

  static Book empty(InstrumentId id, @Nullable Reason reason, List<Book> parts) {
    return new Book(
        id,
        Levels.EMPTY,
        Levels.EMPTY,
        Book.State.STALE,
        reason,
        worstPhase(parts),
        latestNs(parts),
        false,
        new Composition(listed(parts)));
  }

  /** The first of those in the worst state. */
  static Book worst(List<Book> parts) {
    Book worst = parts.get(0);
    for (Book part : parts) {
      worst = part.state().compareTo(worst.state()) > 0 ? part : worst;
    }
    return worst;
  }

  static Phase worstPhase(List<Book> parts) {
    int worst = -1;
    for (Book part : parts) {
      worst = Math.max(worst, PHASES.indexOf(part.phase()));
    }
    return worst < 0 ? Phase.UNKNOWN : PHASES.get(worst);
  }

  /** A part's reason, with its id in front. */
  static @Nullable Reason reasonOf(Book part) {
    Reason reason = part.reason();
    return reason == null
        ? null
        : new Reason(reason.code(), part.instrument() + ": " + reason.text());
  }

  static long latestNs(List<Book> parts) {
    long latestNs = Times.NONE;
    for (Book part : parts) {
      latestNs = Math.max(latestNs, part.timeNs());
    }
    return latestNs;
  }

  static Composition.Part listed(Book part, Levels bidShares, Levels askShares) {
    return new Composition.Part(
        part.instrument(), part.state(), part.reason(), part.phase(), bidShares, askShares);
  }

  /** A part's book as its dependents see it: a crossed book is not live, and has no levels. */
  static Book usable(Book part) {
    if (!part.crossed() || !part.phase().mayBeContinuous()) {
      return part;
    }
    return new Book(
        part.instrument(),
        Levels.EMPTY,
        Levels.EMPTY,
        Book.State.STALE,
        part.reason() == null ? CROSSED : part.reason(),
        part.phase(),
        part.timeNs());
  }

  /** Whether both sides run from best to worst, as those of prices or else those of rates do. */
  static boolean isInOrder(Book book, boolean rate) {
    return isInOrder(book.bids(), !rate) && isInOrder(book.asks(), rate);
  }

  private static boolean isInOrder(Levels side, boolean falling) {
    long before = Prices.NONE;
    for (int i = 0; i < side.depth(); i++) {
      long price = side.price(i);
      if (before != Prices.NONE
          && (price == Prices.NONE || (falling ? price > before : price < before))) {
        return false;
      }
      before = price;
    }
    return true;
  }

  private static List<Composition.Part> listed(List<Book> parts) {
    List<Composition.Part> listed = new ArrayList<>(parts.size());
    for (Book part : parts) {
      listed.add(listed(part, Levels.EMPTY, Levels.EMPTY));
    }
    return listed;
  }
}
