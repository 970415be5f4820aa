package dev.lonja.internal.cross;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Merged books by sorting, and spreads one at a time in fractions: slow, and plainly right. */
record NaiveModel(Map<InstrumentId, Instrument> definitions, Map<InstrumentId, Book> books) {
  private record Fraction(BigInteger top, BigInteger bottom) implements Comparable<Fraction> {
    static Fraction of(long top, long bottom) {
      return new Fraction(BigInteger.valueOf(top), BigInteger.valueOf(bottom));
    }

    Fraction plus(Fraction other) {
      BigInteger sum = top.multiply(other.bottom).add(other.top.multiply(bottom));
      BigInteger product = bottom.multiply(other.bottom);
      BigInteger common = sum.gcd(product);
      return new Fraction(sum.divide(common), product.divide(common));
    }

    Fraction times(Fraction other) {
      return new Fraction(top.multiply(other.top), bottom.multiply(other.bottom));
    }

    long floor() {
      return top.subtract(top.mod(bottom)).divide(bottom).longValueExact();
    }

    @Override
    public int compareTo(Fraction other) {
      return top.multiply(other.bottom).compareTo(other.top.multiply(bottom));
    }
  }

  /** Each level as {@code 7@100(X:A=5 Y:A=2)}. Sizes are in tenths if any part's are. */
  String merged(List<InstrumentId> parts, boolean bid, boolean rate) {
    int scale = parts.stream().mapToInt(id -> definitions.get(id).sizeScale()).max().orElseThrow();
    Comparator<Long> order = bid != rate ? Comparator.reverseOrder() : Comparator.naturalOrder();
    Map<Long, Map<InstrumentId, Long>> levels =
        new TreeMap<>(Comparator.comparing((Long p) -> p != Prices.NONE).thenComparing(order));
    for (InstrumentId id : parts) {
      Book book = books.get(id);
      Levels side = bid ? book.bids() : book.asks();
      for (int i = 0; book.state() == Book.State.LIVE && i < side.depth(); i++) {
        long size = side.size(i) * (scale > definitions.get(id).sizeScale() ? 10 : 1);
        levels.computeIfAbsent(side.price(i), p -> new TreeMap<>()).merge(id, size, Long::sum);
      }
    }
    return levels.entrySet().stream()
        .limit(Pricing.MAX_LEVELS)
        .map(
            level ->
                level.getValue().values().stream().mapToLong(size -> size).sum()
                    + "@"
                    + level.getKey()
                    + level.getValue())
        .collect(Collectors.joining(" "));
  }

  /** Every ratio must be a whole number of tenths. */
  String spread(Formula.Spread formula, boolean bid) {
    Map<InstrumentId, List<Long>> tenths = new HashMap<>();
    for (Formula.Leg leg : formula.legs()) {
      tenths.put(leg.instrument(), tenths(leg.instrument(), bid == (leg.ratio() > 0)));
    }
    List<Long> prices = new ArrayList<>();
    while (formula.legs().stream().allMatch(l -> tenths.get(l.instrument()).size() >= need(l))) {
      Map<String, Fraction> cash = new HashMap<>();
      for (Formula.Leg leg : formula.legs()) {
        Instrument contract = definitions.get(leg.instrument());
        long multiplier =
            formula.multipliers() ? contract.multiplier().toBigDecimal().longValue() : 1;
        for (int i = 0; i < need(leg); i++) {
          long price = tenths.get(leg.instrument()).remove(0);
          Fraction worth = Fraction.of(price * multiplier * Long.signum(leg.ratio()), 10);
          cash.merge(contract.currency(), worth, Fraction::plus);
        }
      }
      Fraction sum = Fraction.of(0, 1);
      for (var amount : cash.entrySet()) {
        List<Fraction> choices =
            rates(formula, amount.getKey()).stream().map(amount.getValue()::times).toList();
        sum = sum.plus(bid ? Collections.min(choices) : Collections.max(choices));
      }
      long sign = bid ? 1 : -1;
      prices.add(sign * sum.times(Fraction.of(sign, formula.tick())).floor() * formula.tick());
    }
    StringJoiner side = new StringJoiner(" ");
    prices.stream()
        .distinct()
        .limit(Pricing.MAX_LEVELS)
        .forEach(p -> side.add(Collections.frequency(prices, p) + "@" + Prices.format(p)));
    return side.toString();
  }

  private List<Fraction> rates(Formula.Spread formula, String currency) {
    for (Formula.Rate rate : formula.fx()) {
      if (rate.pair().contains(currency) && !currency.equals(formula.currency())) {
        Book book = books.get(rate.instrument());
        return (book == null
                ? List.of(rate.fixed())
                : List.of(book.bids().price(0), book.asks().price(0)))
            .stream()
                .map(
                    price ->
                        rate.pair().startsWith(currency)
                            ? Fraction.of(price, Prices.ONE)
                            : Fraction.of(Prices.ONE, price))
                .toList();
      }
    }
    return List.of(Fraction.of(1, 1));
  }

  /** The price of each tenth of a contract on one side. */
  private List<Long> tenths(InstrumentId id, boolean bids) {
    Levels side = bids ? books.get(id).bids() : books.get(id).asks();
    int perUnit = definitions.get(id).sizeScale() == 0 ? 10 : 1;
    List<Long> tenths = new ArrayList<>();
    for (int i = 0; i < side.depth(); i++) {
      if (side.price(i) != Prices.NONE) {
        tenths.addAll(Collections.nCopies((int) side.size(i) * perUnit, side.price(i)));
      }
    }
    return tenths;
  }

  private static long need(Formula.Leg leg) {
    return Math.abs(leg.ratio()) / (Prices.ONE / 10);
  }
}
