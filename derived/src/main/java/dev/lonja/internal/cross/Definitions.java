package dev.lonja.internal.cross;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What cross-market instruments are, going by the definitions of their parts. */
final class Definitions {
  private Definitions() {}

  static Instrument merged(InstrumentId id, List<Instrument> parts) {
    Instrument.Kind kind =
        common(parts, part -> part.kind() == Instrument.Kind.OTHER ? null : part.kind());
    return Instrument.builder(id)
        .kind(kind == null ? Instrument.Kind.OTHER : kind)
        .description(
            parts.stream()
                .map(part -> part.instrument().toString())
                .collect(Collectors.joining(", ", "Merged: ", "")))
        .currency(common(parts, Instrument::currency))
        .multiplier(common(parts, Instrument::multiplier))
        .quotation(common(parts, Instrument::quotation))
        .expiry(common(parts, Instrument::expiry))
        .sizeScale(parts.stream().mapToInt(Instrument::sizeScale).max().orElse(0))
        .build();
  }

  static Instrument continuous(InstrumentId id, Formula.Continuous formula, Roll roll) {
    Instrument contract = roll.contract;
    InstrumentBuilder builder =
        Instrument.builder(id)
            .kind(Instrument.Kind.FUTURE)
            .description("Continuous: future " + formula.nth() + " of " + formula.root());
    if (contract == null) {
      return builder.build();
    }
    return builder
        .currency(contract.currency())
        .maturity(contract.maturity())
        .expiry(contract.expiry())
        .lastTradingDay(contract.lastTradingDay())
        .tick(contract.tick())
        .multiplier(contract.multiplier())
        .quotation(contract.quotation())
        .sizeScale(contract.sizeScale())
        .legs(List.of(new Instrument.Leg(contract.instrument(), Side.BUY, Amount.ONE, Prices.NONE)))
        .detail("rolled_from", Objects.toString(roll.rolledFrom, null))
        .detail("rolls_on", String.valueOf(roll.rollsOn))
        .build();
  }

  static Instrument spread(InstrumentId id, Formula.Spread formula, List<Instrument> legs) {
    String currency = legs.get(0).currency();
    Amount multiplier = legs.get(0).multiplier();
    boolean oneCurrency = legs.stream().allMatch(leg -> Objects.equals(leg.currency(), currency));
    boolean oneMultiplier =
        (oneCurrency || formula.currency() != null)
            && legs.stream().allMatch(leg -> Objects.equals(leg.multiplier(), multiplier));
    return Instrument.builder(id)
        .kind(Instrument.Kind.STRATEGY)
        .description(
            formula.legs().stream()
                .map(leg -> signed(leg.ratio()) + " " + leg.instrument())
                .collect(Collectors.joining(" ", "Spread: ", "")))
        .currency(formula.currency() != null ? formula.currency() : oneCurrency ? currency : null)
        .multiplier(formula.multipliers() ? Amount.ONE : oneMultiplier ? multiplier : null)
        .quotation(Instrument.Quotation.PRICE)
        .tick(formula.tick())
        .legs(formula.legs().stream().map(Definitions::leg).toList())
        .build();
  }

  /** What all the parts that know it agree on. */
  static <T> @Nullable T common(List<Instrument> parts, Function<Instrument, @Nullable T> field) {
    List<T> values = parts.stream().map(field).filter(Objects::nonNull).distinct().toList();
    return values.size() == 1 ? values.get(0) : null;
  }

  private static Instrument.Leg leg(Formula.Leg leg) {
    return new Instrument.Leg(
        leg.instrument(),
        leg.ratio() > 0 ? Side.BUY : Side.SELL,
        new Amount(Math.abs(leg.ratio()), -Prices.SCALE),
        Prices.NONE);
  }

  private static String signed(long ratio) {
    return (ratio > 0 ? "+" : "") + Prices.format(ratio);
  }
}
