package dev.lonja.internal.testkit;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Trade;
import dev.lonja.internal.model.TradeBuilder;
import java.time.LocalDate;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Events from the notation of the tests, in which {@code 5@100} is a size at a price. */
public final class Events {
  public static final LocalDate DAY = LocalDate.parse("2027-01-12");

  private Events() {}

  /** A whole book from {@code 5@100 5@99 | 2@101}. */
  public static Book book(String id, String sides) {
    String[] both = sides.split("\\|", -1);
    return Book.whole(InstrumentId.parse(id), levels(both[0]), levels(both[1]), 0);
  }

  public static Levels levels(String side) {
    return Levels.wrap(
        Stream.of(side.strip().split(" +", -1))
            .filter(level -> !level.isEmpty())
            .map(level -> level.split("@", -1))
            .flatMapToLong(
                level ->
                    LongStream.of(Prices.parse(level[1]), Long.parseLong(level[0]), Sizes.NONE))
            .toArray());
  }

  public static TradeBuilder trade(String id, String key, String sizeAtPrice) {
    Levels level = levels(sizeAtPrice);
    return Trade.builder(InstrumentId.parse(id), DAY, key)
        .price(level.price(0))
        .size(level.size(0));
  }
}
