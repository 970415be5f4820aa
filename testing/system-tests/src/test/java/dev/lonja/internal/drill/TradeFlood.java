package dev.lonja.internal.drill;

import dev.lonja.internal.simulator.market.Listing;
import dev.lonja.internal.simulator.market.SimulatedContract;
import dev.lonja.internal.simulator.market.SimulatedMarket;
import java.util.List;

/** Trades that move no book, to fill what a server remembers of a day before memory is measured. */
public final class TradeFlood {
  private TradeFlood() {}

  /** Makes the trades of these numbers, on each of the market's first contracts in turn. */
  public static void trade(SimulatedMarket market, int contracts, int first, int count) {
    List<SimulatedContract> traded =
        market.listings().stream().limit(contracts).map(Listing::contract).toList();
    for (int i = first; i < first + count; i++) {
      SimulatedContract contract = traded.get(i % traded.size());
      market.trade(contract.id(), contract.highLimit(), 1 + i % 9_973);
    }
  }
}
