package dev.lonja.internal.cross;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The live books of several instruments as one. */
final class MergedPricing extends Pricing {
  /** One side of the result, and each part's share of its levels. */
  private record Side(Levels whole, List<Levels> shares) {}

  private final List<Instrument> parts;

  MergedPricing(InstrumentId id, List<Instrument> parts) {
    super(Definitions.merged(id, parts));
    this.parts = parts;
    contradiction =
        Stream.of(
                disagreement("currency", Instrument::currency),
                disagreement("multiplier", Instrument::multiplier),
                disagreement("quotation", Instrument::quotation))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
  }

  @Override
  Book price(List<Book> books) {

    for (Book book : books) {
      if (isLive(book) && !Parts.isInOrder(book, isRate)) {
        String as = isRate ? "rates" : "prices: if they are rates, set quoted-as for its root";
        return Parts.notPriceable(
            id, "the levels of " + book.instrument() + " are not in the order of " + as, books);
      }
    }
    try {
      return assemble(books, side(books, Book::bids, !isRate), side(books, Book::asks, isRate));
    } catch (ArithmeticException e) {
      return Parts.notPriceable(id, Parts.TOO_LARGE, books);
    }
  }

  private Book assemble(List<Book> books, Side bids, Side asks) {
    List<Composition.Part> listed = new ArrayList<>(books.size());
    for (int i = 0; i < books.size(); i++) {
      listed.add(Parts.listed(books.get(i), bids.shares.get(i), asks.shares.get(i)));
    }
    Book best = books.stream().min(Comparator.comparing(Book::state)).orElseThrow();
    List<Book> inside =
        books.stream().filter(b -> isLive(b) && b.bids().depth() + b.asks().depth() > 0).toList();
    return new Book(
        id,
        bids.whole,
        asks.whole,
        best.state(),
        Parts.reasonOf(best),
        inside.isEmpty() ? best.phase() : Parts.worstPhase(inside),
        Parts.latestNs(books),
        Book.crosses(bids.whole, asks.whole, isRate),
        new Composition(listed));
  }

  private Side side(List<Book> books, Function<Book, Levels> sideOf, boolean falling) {
    List<Levels> sides =
        books.stream().map(b -> isLive(b) ? sideOf.apply(b) : Levels.EMPTY).toList();
    List<Ladder> shares = Stream.generate(Ladder::new).limit(sides.size()).toList();
    Ladder whole = new Ladder();
    int[] next = new int[sides.size()];
    for (int from = bestOf(sides, next, falling); from >= 0; from = bestOf(sides, next, falling)) {
      Levels side = sides.get(from);
      int level = next[from]++;
      long size = rescaled(Math.max(0, side.size(level)), parts.get(from));
      if (!whole.add(side.price(level), size, side.orders(level))) {
        break;
      }
      for (int i = 0; i < shares.size(); i++) {
        shares.get(i).add(side.price(level), i == from ? size : 0, Sizes.NONE);
      }
    }
    return new Side(whole.levels(), shares.stream().map(Ladder::levels).toList());
  }

  /** The side whose next level is best, market orders first; -1 if all are spent. */
  private static int bestOf(List<Levels> sides, int[] next, boolean falling) {
    int best = -1;
    long bestPrice = 0;
    for (int i = 0; i < next.length; i++) {
      if (next[i] < sides.get(i).depth()) {
        long price = sides.get(i).price(next[i]);
        if (price == Prices.NONE) {
          return i;
        }
        if (best < 0 || (falling ? price > bestPrice : price < bestPrice)) {
          best = i;
          bestPrice = price;
        }
      }
    }
    return best;
  }

  private long rescaled(long size, Instrument part) {
    int places = definition.sizeScale() - part.sizeScale();
    return places == 0 ? size : BigDecimal.valueOf(size, -places).longValueExact();
  }

  private static boolean isLive(Book book) {
    return book.state() == Book.State.LIVE;
  }

  private <T> @Nullable String disagreement(String name, Function<Instrument, @Nullable T> field) {
    List<Instrument> knowing = parts.stream().filter(part -> field.apply(part) != null).toList();
    return knowing.isEmpty() || Definitions.common(parts, field) != null
        ? null
        : knowing.stream()
            .map(part -> part.instrument() + " has " + field.apply(part))
            .collect(Collectors.joining(", ", "its parts differ in " + name + ": ", ""));
  }
}
