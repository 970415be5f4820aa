package dev.lonja.internal.simulator.market;

import dev.lonja.internal.simulator.market.Product.Family;
import dev.lonja.internal.simulator.market.SimulatedContract.Kind;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.TemporalAdjusters;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** MEFF's contracts. Option symbols pad their strike with spaces. */
final class MeffCatalogue implements Catalogue {
  private static final String MONTHS = "FGHJKMNQUVXZ";
  private static final Product IBEX =
      Product.of("IBX", "FIE", "IBEX 35", Family.INDEX, 10, "1", "15800");
  private static final Product MINI =
      Product.of("MIX", "FIE", "Mini IBEX 35", Family.INDEX, 1, "5", "15800");
  private static final Product BONO =
      Product.of("B10", "B10", "Bono 10 años", Family.BOND, 1_000, "0.01", "124.5");
  private static final Product SANTANDER =
      Product.of("SAN", "SAN", "Santander", Family.STOCK, 100, "0.001", "8.5");
  private static final Product TELEFONICA =
      Product.of("TEF", "TEF", "Telefónica", Family.STOCK, 100, "0.001", "4.2");
  private static final int OPTIONS_PER_STOCK = 40;
  private static final long CENT = Prices.of("0.01");

  @Override
  public List<SimulatedContract> standard(LocalDate day) {
    List<LocalDate> quarters = Catalogue.expiries(day, 2, 3, Catalogue::thirdFriday);
    LocalDate front = quarters.get(0);
    SimulatedContract near = future(IBEX, front);
    SimulatedContract far = future(IBEX, quarters.get(1));
    List<SimulatedContract> contracts = new ArrayList<>(List.of(near));
    contracts.add(future(MINI, Catalogue.expiries(day, 1, 1, Catalogue::thirdFriday).get(0)));
    contracts.add(future(BONO, Catalogue.expiries(day, 1, 3, MeffCatalogue::bondExpiry).get(0)));
    contracts.add(far);
    contracts.add(timeSpread(near, far));
    contracts.add(future(SANTANDER, front));
    contracts.add(future(TELEFONICA, front));
    for (Kind kind : List.of(Kind.CALL, Kind.PUT)) {
      contracts.add(indexOption(kind, front, 15_500));
      contracts.add(indexOption(kind, front, 16_000));
      contracts.add(stockOption(SANTANDER, kind, front, 850));
    }
    return contracts;
  }

  @Override
  public SimulatedContract filler(LocalDate day, int index) {
    String root = "X" + Catalogue.letters(index / OPTIONS_PER_STOCK);
    Product stock = Product.of(root, root, "Acción " + root, Family.STOCK, 100, "0.01", "20");
    int series = index % OPTIONS_PER_STOCK;
    return stockOption(
        stock,
        series % 2 == 0 ? Kind.CALL : Kind.PUT,
        Catalogue.nextQuarter(day),
        1_500 + series / 2 * 50);
  }

  @Override
  public Optional<SimulatedContract> newStrike(LocalDate day, int index) {
    return Optional.of(indexOption(Kind.CALL, Catalogue.nextQuarter(day), 16_100 + 100 * index));
  }

  private static LocalDate bondExpiry(YearMonth month) {
    return month.atDay(8).with(TemporalAdjusters.nextOrSame(DayOfWeek.WEDNESDAY));
  }

  private static SimulatedContract future(Product product, LocalDate expiry) {
    String delivery = product.family() == Family.STOCK ? "C" : "";
    String symbol = "F" + product.root() + code(expiry) + delivery;
    return SimulatedContract.outright(Mic.XMRV, symbol, Kind.FUTURE, product, expiry, code(expiry));
  }

  private static SimulatedContract timeSpread(SimulatedContract near, SimulatedContract far) {
    String code = near.maturityCode() + far.maturityCode();
    String symbol = "S" + IBEX.root() + code;
    return SimulatedContract.spread(
        Mic.XMRV, symbol, IBEX.derived(IBEX.root(), 0), code, near, far);
  }

  private static SimulatedContract indexOption(Kind kind, LocalDate expiry, int points) {
    return option(IBEX, kind, expiry, Prices.of(Integer.toString(points)), "" + points);
  }

  private static SimulatedContract stockOption(
      Product stock, Kind kind, LocalDate expiry, int cents) {
    return option(stock, kind, expiry, cents * CENT, String.format(Locale.ROOT, "AM%5d", cents));
  }

  private static SimulatedContract option(
      Product underlying, Kind kind, LocalDate expiry, long strike, String strikeCode) {
    Product product =
        underlying.derived(underlying.root(), Catalogue.premium(underlying, kind, strike));
    String code = code(expiry).charAt(0) + Integer.toString(expiry.getYear()).substring(2);
    String symbol = kind.name().charAt(0) + product.root() + strikeCode + code;
    return new SimulatedContract(
        SimulatedContract.id(Mic.XMRV, symbol),
        symbol,
        kind,
        product,
        expiry,
        code,
        strike,
        List.of());
  }

  private static String code(LocalDate expiry) {
    return "" + MONTHS.charAt(expiry.getMonthValue() - 1) + expiry.getYear() % 10;
  }
}
