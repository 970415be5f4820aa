package dev.lonja.internal.cross;

import dev.lonja.internal.model.Instrument;
import dev.lonja.internal.model.InstrumentId;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which future of a root a continuous instrument serves on one day. */
final class Roll {
  /** The future to serve; null if none can be told, and then {@link #problem} says why. */
  @Nullable Instrument contract;

  String problem = "";
  @Nullable LocalDate rollsOn;
  @Nullable InstrumentId rolledFrom;

  /** The last contract served, which outlasts a spell with none, and its expiry. */
  private @Nullable InstrumentId served;

  private LocalDate servedExpiry = LocalDate.MAX;

  Roll(
      Formula.Continuous formula,
      Collection<Instrument> futures,
      LocalDate day,
      @Nullable Roll before) {
    if (before != null) {
      served = before.served;
      servedExpiry = before.servedExpiry;
      rolledFrom = before.rolledFrom;
    }
    choose(formula, futures, day);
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
    if (chosen.getValue().get(0).details().containsKey(Instrument.PARTIAL_LIST)) {
      problem = "the venue's list of futures is not yet whole, so an earlier one may be missing";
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
}
