package dev.lonja.internal.simulator.market;

import dev.lonja.internal.simulator.market.Product.Family;
import dev.lonja.internal.simulator.market.SimulatedContract.Kind;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** MexDer's contracts. A symbol is the class, the maturity code and, for an option, its strike. */
final class MexDerCatalogue implements Catalogue {
  private static final List<String> MONTHS =
      List.of("EN", "FB", "MR", "AB", "MY", "JN", "JL", "AG", "SP", "OC", "NV", "DC");
  private static final Product IPC =
      Product.of("IPC", "IPC", "S&P/BMV IPC", Family.INDEX, 10, "5", "55000");
  private static final Product DOLLAR =
      Product.of("DA", "USD", "Dólar de EE. UU.", Family.CURRENCY, 10_000, "0.0001", "18.45");
  private static final Product TIIE =
      Product.of("TE28", "TIIE", "TIIE de 28 días", Family.RATE, 100_000, "0.01", "7.25");
  private static final int OPTIONS_PER_STOCK = 40;

  @Override
  public List<SimulatedContract> standard(LocalDate day) {
    List<LocalDate> quarters = Catalogue.expiries(day, 2, 3, Catalogue::thirdFriday);
    SimulatedContract near = future(IPC, quarters.get(0));
    SimulatedContract far = future(IPC, quarters.get(1));
    List<SimulatedContract> contracts = new ArrayList<>(List.of(near));
    for (LocalDate expiry : Catalogue.expiries(day, 2, 1, month -> midWeek(month, -2))) {
      contracts.add(future(DOLLAR, expiry));
    }
    for (LocalDate expiry : Catalogue.expiries(day, 2, 1, month -> midWeek(month, 1))) {
      contracts.add(future(TIIE, expiry));
    }
    contracts.add(far);
    contracts.add(rollover(near, far));
    for (int strike = 54_000; strike <= 56_000; strike += 1_000) {
      contracts.add(indexOption(Kind.CALL, near.expiry(), strike));
      contracts.add(indexOption(Kind.PUT, near.expiry(), strike));
    }
    return contracts;
  }

  @Override
  public SimulatedContract filler(LocalDate day, int index) {
    String root = "X" + Catalogue.letters(index / OPTIONS_PER_STOCK);
    Product stock = Product.of(root, root, "Acción " + root, Family.STOCK, 100, "0.01", "50");
    LocalDate expiry = Catalogue.nextQuarter(day);
    int series = index % OPTIONS_PER_STOCK;
    return option(stock, series % 2 == 0 ? Kind.CALL : Kind.PUT, expiry, 40 + series / 2);
  }

  @Override
  public Optional<SimulatedContract> newStrike(LocalDate day, int index) {
    LocalDate expiry = Catalogue.nextQuarter(day);
    return Optional.of(indexOption(Kind.CALL, expiry, 56_500 + 500 * index));
  }

  private static LocalDate midWeek(YearMonth month, int daysFromThirdWednesday) {
    return Catalogue.third(DayOfWeek.WEDNESDAY, month).plusDays(daysFromThirdWednesday);
  }

  private static SimulatedContract future(Product product, LocalDate expiry) {
    String symbol = product.root() + " " + code(expiry);
    return SimulatedContract.outright(Mic.XEMD, symbol, Kind.FUTURE, product, expiry, code(expiry));
  }

  private static SimulatedContract rollover(SimulatedContract near, SimulatedContract far) {
    String code = near.maturityCode().substring(0, 2) + far.maturityCode();
    Product product = IPC.derived("IPCR", 0);
    String symbol = product.root() + " " + code;
    return SimulatedContract.spread(Mic.XEMD, symbol, product, code, far, near);
  }

  private static SimulatedContract indexOption(Kind kind, LocalDate expiry, int strike) {
    return option(IPC.derived("IP", IPC.reference()), kind, expiry, strike);
  }

  private static SimulatedContract option(
      Product underlying, Kind kind, LocalDate expiry, int points) {
    long strike = Prices.of(Integer.toString(points));
    Product product =
        underlying.derived(underlying.root(), Catalogue.premium(underlying, kind, strike));
    String symbol = product.root() + " " + code(expiry) + " " + points + kind.name().charAt(0);
    return new SimulatedContract(
        SimulatedContract.id(Mic.XEMD, symbol),
        symbol,
        kind,
        product,
        expiry,
        code(expiry),
        strike,
        List.of());
  }

  private static String code(LocalDate expiry) {
    return MONTHS.get(expiry.getMonthValue() - 1) + Integer.toString(expiry.getYear()).substring(2);
  }
}
