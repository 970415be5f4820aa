package dev.lonja.internal.cross;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What it costs to trade all the legs of a spread at once, in whole spreads. The sum is an exact
 * fraction until its one rounding, against the taker.
 */
final class SpreadPricing extends Pricing {
  private static final String ADVICE = " is not known: give it in the configuration's roots block";

  /**
   * One leg.
   *
   * @param lot its size in one spread, in the units of its book
   * @param weight signed: what a price times such a size is worth
   * @param purse the index of its rate in the formula, or after them all if it needs none
   */
  private record Term(BigDecimal lot, BigDecimal weight, int purse) {}

  /** An exchange rate at one moment, and whether amounts are divided by it. */
  private record Conversion(BigDecimal low, BigDecimal high, boolean divides) {}

  /** One side, and what it was worked out from. */
  private record Worked(List<Levels> legs, List<Conversion> conversions, Levels result) {}

  private final @Nullable Worked[] lastSides = new Worked[2];

  private final Formula.Spread formula;
  private final List<Term> terms = new ArrayList<>();

  private @Nullable String lack;

  SpreadPricing(InstrumentId id, Formula.Spread formula, List<Instrument> parts) {
    super(Definitions.spread(id, formula, parts.subList(0, formula.legs().size())));
    this.formula = formula;
    for (int i = 0; i < formula.legs().size(); i++) {
      terms.add(term(formula.legs().get(i), parts.get(i)));
    }
    int next = terms.size();
    for (Formula.Rate rate : formula.fx()) {
      String currency = rate.instrument() == null ? null : parts.get(next++).currency();
      if (currency != null && !currency.equals(rate.quote())) {
        contradiction =
            "%s is priced in %s, so it is not the pair %s"
                .formatted(rate.instrument(), currency, rate.pair());
      }
    }
    for (Instrument part : parts) {
      if (part.quotation() == Instrument.Quotation.RATE) {
        contradiction = part.instrument() + " is quoted as a rate, and a spread needs prices";
      }
    }
  }

  @Override
  Book price(List<Book> parts) {

    if (lack != null) {
      return without(lack, parts);
    }
    for (Book part : parts) {
      if (!Parts.isInOrder(part, false)) {
        return without(
            "the levels of " + part.instrument() + " are in the order of rates, not prices", parts);
      }
    }
    List<Conversion> conversions = new ArrayList<>(formula.fx().size());
    int next = terms.size();
    for (Formula.Rate rate : formula.fx()) {
      Book book = rate.instrument() == null ? null : parts.get(next++);
      long bid = book == null ? rate.fixed() : book.bids().bestPrice();
      long ask = book == null ? rate.fixed() : book.asks().bestPrice();
      if (bid <= 0 || ask <= 0) {
        return without(rate.instrument() + " needs a bid and an ask above 0 to be a rate", parts);
      }
      conversions.add(
          new Conversion(
              decimal(Math.min(bid, ask)),
              decimal(Math.max(bid, ask)),
              rate.base().equals(formula.currency())));
    }
    try {
      Levels bids = side(parts, conversions, true);
      return Parts.asWorst(id, bids, side(parts, conversions, false), false, parts);
    } catch (ArithmeticException e) {
      return without(Parts.TOO_LARGE, parts);
    }
  }

  /** A part that is stale is the likelier cause of what is missing, so its reason comes first. */
  private Book without(String why, List<Book> parts) {
    Book worst = Parts.worst(parts);
    return worst.state() == Book.State.STALE
        ? Parts.empty(id, Parts.reasonOf(worst), parts)
        : Parts.notPriceable(id, why, parts);
  }

  /** Most changes touch one side, so the other is not worked out again. */
  private Levels side(List<Book> parts, List<Conversion> conversions, boolean bid) {
    List<Levels> legs = new ArrayList<>(terms.size());
    for (int i = 0; i < terms.size(); i++) {
      boolean sold = (formula.legs().get(i).ratio() > 0) == bid;
      legs.add(sold ? parts.get(i).bids() : parts.get(i).asks());
    }
    Worked last = lastSides[bid ? 0 : 1];
    if (last == null || !last.legs.equals(legs) || !last.conversions.equals(conversions)) {
      last = new Worked(legs, conversions, walk(legs, conversions, bid));
      lastSides[bid ? 0 : 1] = last;
    }
    return last.result;
  }

  private Levels walk(List<Levels> legs, List<Conversion> conversions, boolean bid) {
    LegWalk[] walks = new LegWalk[terms.size()];
    Arrays.setAll(walks, i -> new LegWalk(legs.get(i), terms.get(i).lot));
    Ladder ladder = new Ladder();
    BigDecimal[] purses = new BigDecimal[conversions.size() + 1];
    while (true) {
      BigDecimal spreads = walks[0].lotsAtOnePrice();
      for (int i = 1; i < walks.length; i++) {
        spreads = spreads.min(walks[i].lotsAtOnePrice());
      }
      Arrays.fill(purses, BigDecimal.ZERO);
      for (int i = 0; i < walks.length; i++) {
        BigDecimal cost = spreads.signum() > 0 ? walks[i].take(spreads) : walks[i].takeOne();
        if (cost == null) {
          return ladder.levels();
        }
        Term term = terms.get(i);
        purses[term.purse] = purses[term.purse].add(cost.multiply(term.weight));
      }
      long size = Math.max(1, spreads.longValueExact());
      if (!ladder.add(total(purses, conversions, bid), size, Sizes.NONE)) {
        return ladder.levels();
      }
    }
  }

  /** Converts each currency's net amount at the rate worse for the taker, and rounds the sum. */
  private long total(BigDecimal[] purses, List<Conversion> conversions, boolean bid) {
    BigDecimal sum = purses[conversions.size()];
    BigDecimal divisor = BigDecimal.ONE;
    for (int i = 0; i < conversions.size(); i++) {
      Conversion conversion = conversions.get(i);
      boolean shrink = (purses[i].signum() > 0) == bid;
      BigDecimal amount = purses[i].multiply(divisor);
      if (conversion.divides) {
        BigDecimal rate = shrink ? conversion.high : conversion.low;
        sum = sum.multiply(rate).add(amount);
        divisor = divisor.multiply(rate);
      } else {
        sum = sum.add(amount.multiply(shrink ? conversion.low : conversion.high));
      }
    }
    BigDecimal ticks =
        sum.divide(
            divisor.multiply(BigDecimal.valueOf(formula.tick())),
            0,
            bid ? RoundingMode.FLOOR : RoundingMode.CEILING);
    long price = Math.multiplyExact(ticks.longValueExact(), formula.tick());
    if (price == Prices.NONE) {
      throw new ArithmeticException(Parts.TOO_LARGE);
    }
    return price;
  }

  private Term term(Formula.Leg leg, Instrument contract) {
    BigDecimal weight = BigDecimal.valueOf(Long.signum(leg.ratio()), contract.sizeScale());
    Amount multiplier = contract.multiplier();
    if (formula.multipliers() && multiplier != null && multiplier.mantissa() > 0) {
      weight = weight.multiply(multiplier.toBigDecimal());
    } else if (formula.multipliers()) {
      lack = "the multiplier of " + leg.instrument() + ADVICE;
    }
    BigDecimal lot = decimal(Math.abs(leg.ratio())).movePointRight(contract.sizeScale());
    return new Term(lot, weight, purse(contract));
  }

  private int purse(Instrument leg) {
    String target = formula.currency();
    String own = leg.currency();
    if (target != null && own == null) {
      lack = "the currency of " + leg.instrument() + ADVICE;
    } else if (target != null && !target.equals(own)) {
      for (int i = 0; i < formula.fx().size(); i++) {
        if (formula.fx().get(i).other(target).equals(own)) {
          return i;
        }
      }
      contradiction =
          "%s is priced in %s: add the rate %s%s to fx"
              .formatted(leg.instrument(), own, target, own);
    }
    return formula.fx().size();
  }

  /** In as few digits as may be, since short numbers are the fast ones. */
  private static BigDecimal decimal(long nanos) {
    return new Amount(nanos, -Prices.SCALE).toBigDecimal();
  }
}
