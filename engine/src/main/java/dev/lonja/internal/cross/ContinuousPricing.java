package dev.lonja.internal.cross;

import dev.lonja.internal.model.Amount;
import dev.lonja.internal.model.Book;
import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentBuilder;
import dev.lonja.internal.model.InstrumentId;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Side;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The book of whichever future of a root is nth by expiry, on one day. */
final class ContinuousPricing implements Pricing {
  private final InstrumentId id;
  private final Instrument definition;
  private @Nullable Instrument contract;
  private @Nullable LocalDate rollsOn;
  private @Nullable InstrumentId rolledFrom;
  private String problem = "";

  /** The last contract served, which outlasts a spell with none, and its expiry. */
  private @Nullable InstrumentId served;

  private LocalDate servedExpiry = LocalDate.MAX;

  ContinuousPricing(
      InstrumentId id,
      Formula.Continuous formula,
      Collection<Instrument> futures,
      LocalDate day,
      @Nullable ContinuousPricing before) {
    this.id = id;
    if (before != null) {
      served = before.served;
      servedExpiry = before.servedExpiry;
      rolledFrom = before.rolledFrom;
    }
    choose(formula, futures, day);
    definition = define(formula);
  }

  /** The future to serve; null if none can be told. */
  @Nullable Instrument contract() {
    return contract;
  }

  @Override
  public Instrument definition() {
    return definition;
  }

  @Override
  public @Nullable String contradiction() {
    return null;
  }

  @Override
  public Book book(List<Book> parts) {
    if (parts.isEmpty()) {
      return Parts.notPriceable(id, problem, parts);
    }
    boolean rate = definition.quotation() == Instrument.Quotation.RATE;
    return Parts.asWorst(id, parts.get(0).bids(), parts.get(0).asks(), rate, parts);
  }

  private void choose(Formula.Continuous formula, Collection<Instrument> futures, LocalDate day) {
    TreeMap<LocalDate, List<Instrument>> byExpiry = new TreeMap<>();
    for (Instrument future : futures) {
      LocalDate expiry = future.expiry() != null ? future.expiry() : future.lastTradingDay();
      if (expiry == null) {
        problem = future.instrument() + " has no expiry, so the futures cannot be put in order";
        return;
      }
      if (day.isBefore(expiry.minusDays(formula.rollDays()))) {
        byExpiry.computeIfAbsent(expiry, unused -> new ArrayList<>()).add(future);
      }
    }
    if (byExpiry.size() < formula.nth()) {
      problem =
          futures.isEmpty()
              ? "no future of the root " + formula.root() + " is known"
              : "the root %s has too few futures: %d before their roll"
                  .formatted(formula.root(), byExpiry.size());
      return;
    }
    var chosen = List.copyOf(byExpiry.entrySet()).get(formula.nth() - 1);
    if (chosen.getValue().size() > 1) {
      problem =
          chosen.getValue().stream()
              .map(future -> future.instrument().toString())
              .collect(Collectors.joining(" and ", "", " expire together: name one of them"));
      return;
    }
    contract = chosen.getValue().get(0);
    rollsOn = byExpiry.firstKey().minusDays(formula.rollDays());
    if (!contract.instrument().equals(served)) {
      rolledFrom = servedExpiry.isBefore(chosen.getKey()) ? served : null;
    }
    served = contract.instrument();
    servedExpiry = chosen.getKey();
  }

  private Instrument define(Formula.Continuous formula) {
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
        .legs(
            List.of(
                new Instrument.Leg(contract.instrument(), Side.BUY, new Amount(1, 0), Prices.NONE)))
        .detail("rolled_from", rolledFrom == null ? null : rolledFrom.toString())
        .detail("rolls_on", String.valueOf(rollsOn))
        .build();
  }
}
