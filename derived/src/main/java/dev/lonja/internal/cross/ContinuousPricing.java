package dev.lonja.internal.cross;

import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.InstrumentId;
import java.util.List;

/** The book of the future that a continuous instrument serves. */
final class ContinuousPricing extends Pricing {
  private final String problem;

  ContinuousPricing(InstrumentId id, Formula.Continuous formula, Roll roll) {
    super(Definitions.continuous(id, formula, roll));
    problem = roll.problem;
  }

  @Override
  Book price(List<Book> parts) {
    return parts.isEmpty()
        ? Parts.notPriceable(id, problem, parts)
        : Parts.asWorst(id, parts.get(0).bids(), parts.get(0).asks(), isRate, parts);
  }
}
