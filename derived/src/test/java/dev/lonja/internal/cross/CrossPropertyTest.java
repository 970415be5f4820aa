package dev.lonja.internal.cross;

import static dev.lonja.internal.cross.Desk.id;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.fanout.Selection;
import dev.lonja.internal.fanout.Subscription;
import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Composition;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Phase;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.internal.model.Times;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Random formulas over random books. {@code -Dlonja.seeds=N} runs more of them. */
class CrossPropertyTest {
  private static final int SEEDS = Integer.getInteger("lonja.seeds", 200);
  private static final InstrumentId RESULT = id("CROSS:R");
  private static final List<String> CURRENCIES = List.of("EUR", "MXN", "USD");
  private static final List<Phase> WORSE =
      List.of(
          Phase.TRADING, Phase.UNKNOWN, Phase.AUCTION, Phase.PRE_OPEN, Phase.HALTED, Phase.CLOSED);

  private final NaiveModel model = new NaiveModel(new HashMap<>(), new HashMap<>());
  private Random random;
  private Desk desk;

  @Test
  void aSpreadIsWhatTradingOneAtATimeWouldCost() {
    int levels = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      random = new Random(seed);
      Formula.Spread formula = spread();
      desk = new Desk(new CrossConfig(Map.of(RESULT, formula), Map.of(), 0));
      for (Formula.Leg leg : formula.legs()) {
        define(leg.instrument(), pick(CURRENCIES), 1 + random.nextInt(25), false);
      }
      formula.parts().forEach(part -> move(part, false));
      for (int step = 0; step < 10; step++) {
        move(pick(formula.parts()), false);
        Book book = desk.book("CROSS:R");
        List<Book> parts = formula.parts().stream().map(model.books()::get).toList();
        assertThat(List.of(book.bids().toString(), book.asks().toString()))
            .as("seed %d: %s of %s", seed, formula, parts)
            .containsExactly(model.spread(formula, true), model.spread(formula, false));
        assertThat(book.state())
            .isEqualTo(parts.stream().map(Book::state).max(Comparator.naturalOrder()).get());
        assertThat(book.phase())
            .isEqualTo(
                parts.stream().map(Book::phase).max(Comparator.comparing(WORSE::indexOf)).get());
        levels += book.bids().depth();
      }
    }
    assertThat(levels).isGreaterThan(10 * SEEDS);
  }

  @Test
  void aMergedBookIsItsLivePartsSortedTogether() {
    int crossed = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      random = new Random(seed);
      boolean rate = random.nextBoolean();
      List<InstrumentId> parts = ids(2 + random.nextInt(7));
      desk = new Desk(new CrossConfig(Map.of(RESULT, new Formula.Merged(parts)), Map.of(), 0));
      parts.forEach(part -> define(part, "EUR", 10, rate));
      parts.forEach(part -> move(part, rate));
      for (int step = 0; step < 10; step++) {
        move(pick(parts), rate);
        Book book = desk.book("CROSS:R");
        assertThat(List.of(withShares(book, true), withShares(book, false)))
            .as("seed %d", seed)
            .containsExactly(model.merged(parts, true, rate), model.merged(parts, false, rate));
        List<Book.State> states = parts.stream().map(p -> model.books().get(p).state()).toList();
        assertThat(book.composition().parts()).map(Composition.Part::state).isEqualTo(states);
        assertThat(book.state() == Book.State.LIVE).isEqualTo(states.contains(Book.State.LIVE));
        assertThat(book.crossed()).isEqualTo(anyBidMeetsAnAsk(book, rate));
        crossed += book.crossed() ? 1 : 0;
      }
    }
    assertThat(crossed).isBetween(SEEDS, 10 * SEEDS - 1);
  }

  /** Each screen checks the order of what it is sent. */
  @Test
  void noReaderHoweverSlowSeesABookRestOnAPartThatHasFailed() {
    for (int seed = 0; seed < SEEDS; seed++) {
      random = new Random(seed);
      desk =
          new Desk(
              """
              M.merged = ["M0:A", "M1:A", "M2:A"]
              S.spread { "CROSS:M" = 1, "M3:A" = -1 }
              """);
      Formula own = spreadOf(id("CROSS:S"), id("M0:A"));
      List<Desk.Screen> screens = new ArrayList<>();
      for (Subscription.Conflation conflation : Subscription.Conflation.values()) {
        Subscription all =
            new Subscription(Selection.everything(), Set.of(), 3, conflation, Times.SECOND);
        screens.add(desk.open(all, Map.of(id("MY:T"), own)));
      }
      long nowNs = Desk.NOW;
      for (int step = 0; step < 100; step++) {
        move(pick(ids(4)), false);
        if (random.nextInt(5) == 0) {
          nowNs += random.nextInt(900) * Times.MILLISECOND;
          for (Desk.Screen screen : screens) {
            screen.frames = random.nextInt(2);
            desk.hub.onReady(screen.subscriber);
          }
          desk.flush(nowNs);
        }
      }
      for (Desk.Screen screen : screens) {
        screen.frames = Integer.MAX_VALUE;
        desk.hub.onReady(screen.subscriber);
        desk.flush(nowNs += Times.SECOND);
        assertThat(screen.books.get(id("CROSS:S")).state()).isEqualTo(desk.book("CROSS:S").state());
        assertThat(screen.books.get(id("MY:T")).composition().parts())
            .map(Composition.Part::state)
            .containsExactly(desk.book("CROSS:S").state(), desk.book("M0:A").state());
      }
    }
  }

  private static Formula spreadOf(InstrumentId bought, InstrumentId sold) {
    List<Formula.Leg> legs =
        List.of(new Formula.Leg(bought, Prices.ONE), new Formula.Leg(sold, -Prices.ONE));
    return new Formula.Spread(legs, false, null, List.of(), 0);
  }

  private Formula.Spread spread() {
    List<Formula.Leg> legs = new ArrayList<>();
    for (InstrumentId id : ids(1 + random.nextInt(4))) {
      long tenths = random.nextBoolean() ? 10L * (1 + random.nextInt(3)) : 1 + random.nextInt(35);
      legs.add(new Formula.Leg(id, tenths * (Prices.ONE / 10) * (random.nextBoolean() ? 1 : -1)));
    }
    String target = random.nextInt(4) == 0 ? null : pick(CURRENCIES);
    List<Formula.Rate> fx = new ArrayList<>();
    for (String other : target == null ? List.<String>of() : CURRENCIES) {
      String pair = random.nextBoolean() ? target + other : other + target;
      if (!other.equals(target)) {
        InstrumentId book = random.nextBoolean() ? id("FX:" + pair) : null;
        fx.add(new Formula.Rate(pair, book, book != null ? 0 : exchangeRate()));
      }
    }
    long tick = pick(List.of(0L, 7L, Prices.ONE / 100, 5 * Prices.ONE));
    return new Formula.Spread(legs, random.nextBoolean(), target, fx, tick);
  }

  private void define(InstrumentId id, String currency, int multiplier, boolean rate) {
    Instrument definition =
        Instrument.builder(id)
            .currency(currency)
            .multiplier(new Amount(multiplier, 0))
            .quotation(rate ? Instrument.Quotation.RATE : null)
            .sizeScale(random.nextInt(4) == 0 ? 1 : 0)
            .build();
    model.definitions().put(id, definition);
    desk.send(definition);
  }

  private void move(InstrumentId id, boolean rate) {
    boolean fx = id.market().equals("FX");
    Levels bids = fx ? Levels.wrap(new long[] {exchangeRate(), 1, 1}) : side(!rate);
    Levels asks = fx ? Levels.wrap(new long[] {exchangeRate(), 1, 1}) : side(rate);
    Book before = model.books().get(id);
    if (before != null && random.nextBoolean()) {
      boolean keepBids = random.nextBoolean();
      bids = keepBids ? before.bids() : bids;
      asks = keepBids ? asks : before.asks();
    }
    Book.State state = random.nextInt(3) > 0 ? Book.State.LIVE : pick(List.of(Book.State.values()));
    Book book = Desk.in(Book.whole(id, bids, asks, 0), state, pick(WORSE));
    model.books().put(id, book);
    desk.send(book);
  }

  /** Prices lie about zero, may repeat, and may come after market orders. */
  private Levels side(boolean falling) {
    long[] values = new long[random.nextInt(12) * Levels.STRIDE];
    long step = (Prices.ONE / 4 + (random.nextInt(3) == 0 ? 1 : 0)) * (falling ? -1 : 1);
    long price = step * (random.nextInt(30) - 4);
    for (int i = 0; i < values.length; i += Levels.STRIDE) {
      price += step * random.nextInt(4);
      values[i] = i == 0 && random.nextInt(8) == 0 ? Prices.NONE : price;
      values[i + 1] = 1L + random.nextInt(9);
      values[i + 2] = Sizes.NONE;
    }
    return Levels.wrap(values);
  }

  private long exchangeRate() {
    return Prices.ONE / 20 + random.nextLong(25 * Prices.ONE);
  }

  private static boolean anyBidMeetsAnAsk(Book book, boolean rate) {
    for (int b = 0; b < book.bids().depth(); b++) {
      for (int a = 0; a < book.asks().depth(); a++) {
        long bid = book.bids().price(b);
        long ask = book.asks().price(a);
        if (bid != Prices.NONE && ask != Prices.NONE && (rate ? bid <= ask : bid >= ask)) {
          return true;
        }
      }
    }
    return false;
  }

  private static String withShares(Book book, boolean bid) {
    Levels side = bid ? book.bids() : book.asks();
    StringJoiner text = new StringJoiner(" ");
    for (int i = 0; i < side.depth(); i++) {
      Map<InstrumentId, Long> shares = new TreeMap<>();
      for (Composition.Part part : book.composition().parts()) {
        shares.put(part.instrument(), (bid ? part.bids() : part.asks()).size(i));
      }
      shares.values().removeIf(size -> size == 0);
      text.add(side.size(i) + "@" + side.price(i) + shares);
    }
    return text.toString();
  }

  private static List<InstrumentId> ids(int count) {
    return IntStream.range(0, count).mapToObj(i -> id("M" + i + ":A")).toList();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
