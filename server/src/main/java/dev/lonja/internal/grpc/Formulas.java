package dev.lonja.internal.grpc;

import dev.lonja.internal.cross.Formula;
import dev.lonja.internal.cross.Scope;
import dev.lonja.internal.fanout.Refusal;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.v1.Continuous;
import dev.lonja.v1.CrossInstrument;
import dev.lonja.v1.Decimal;
import dev.lonja.v1.ExchangeRate;
import dev.lonja.v1.Spread;
import dev.lonja.v1.SpreadLeg;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the instruments that a request defines. A fault is a {@link Refusal} that names one. */
final class Formulas {
  private Formulas() {}

  static Map<InstrumentId, Formula> of(List<CrossInstrument> define) {
    Scope.requireFew(define.size());
    Map<InstrumentId, Formula> formulas = new LinkedHashMap<>();
    for (CrossInstrument asked : define) {
      String place = "define[" + formulas.size() + "]";
      try {
        InstrumentId id = Formula.id(InstrumentId.REQUESTED, asked.getName());
        place = "define: " + id;
        if (formulas.put(id, formula(asked)) != null) {
          throw new IllegalArgumentException("it is defined twice: give each its own name");
        }
      } catch (IllegalArgumentException e) {
        throw Requests.invalid(place + ": " + e.getMessage());
      }
    }
    return formulas;
  }

  private static Formula formula(CrossInstrument asked) {
    return switch (asked.getFormulaCase()) {
      case MERGED ->
          new Formula.Merged(
              asked.getMerged().getInstrumentsList().stream().map(Formula::part).toList());
      case SPREAD -> spread(asked.getSpread());
      case CONTINUOUS -> continuous(asked.getContinuous());
      case FORMULA_NOT_SET ->
          throw new IllegalArgumentException("set one of merged, spread and continuous");
    };
  }

  private static Formula spread(Spread asked) {
    return new Formula.Spread(
        asked.getLegsList().stream().map(Formulas::leg).toList(),
        asked.getMultipliers(),
        asked.getCurrency().isEmpty() ? null : asked.getCurrency(),
        asked.getFxList().stream().map(Formulas::rate).toList(),
        asked.getTickNanos());
  }

  private static Formula continuous(Continuous asked) {
    return new Formula.Continuous(
        Formula.part(asked.getRoot()),
        asked.getNth() == 0 ? 1 : asked.getNth(),
        asked.getRollDays());
  }

  private static Formula.Leg leg(SpreadLeg asked) {
    return new Formula.Leg(Formula.part(asked.getInstrument()), nanos(asked.getRatio(), "a ratio"));
  }

  private static Formula.Rate rate(ExchangeRate asked) {
    return asked.hasInstrument()
        ? new Formula.Rate(asked.getPair(), Formula.part(asked.getInstrument()), 0)
        : new Formula.Rate(asked.getPair(), null, nanos(asked.getFixed(), "a fixed rate"));
  }

  private static long nanos(Decimal number, String what) {
    try {
      return Prices.parse(number.getMantissa() + "E" + number.getExponent());
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(what + " is up to 1,000,000, with at most 9 decimals", e);
    }
  }
}
