package dev.lonja.internal.simulator.market;

import java.time.LocalDate;
import java.util.List;
import java.util.Optional;

/** The made-up shares of the FIX 4.2 venue. */
final class BrokerCatalogue implements Catalogue {
  @Override
  public List<SimulatedContract> standard(LocalDate day) {
    return List.of(share("ABC", "101.5"), share("DEF", "37.2"), share("XYZ", "8.75"));
  }

  @Override
  public SimulatedContract filler(LocalDate day, int index) {
    return share("S" + index, "50");
  }

  @Override
  public Optional<SimulatedContract> newStrike(LocalDate day, int index) {
    return Optional.empty();
  }

  private static SimulatedContract share(String symbol, String price) {
    Product product =
        Product.of(symbol, symbol, "Compañía " + symbol, Product.Family.STOCK, 1, "0.01", price);
    return SimulatedContract.outright(
        Mic.XOFF, symbol, SimulatedContract.Kind.SHARE, product, LocalDate.MAX, "");
  }
}
