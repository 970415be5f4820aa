package dev.lonja.internal.simulator.market;

import java.time.LocalDate;
import java.util.Collections;
import java.util.List;

/**
 * The definition of an instrument.
 *
 * @param id {@code MARKET:SYMBOL}, with runs of spaces made one
 * @param symbol exactly as the venue writes it
 * @param kind future, option, spread or share
 * @param product its root, tick and multiplier
 * @param expiry the last trading day; {@link LocalDate#MAX} for a share
 * @param maturityCode the venue's code for the expiry
 * @param strike in units of 10^-9; 0 unless an option
 * @param legs for a spread, the contract bought and then the one sold; otherwise empty
 */
public record SimulatedContract(
    String id,
    String symbol,
    Kind kind,
    Product product,
    LocalDate expiry,
    String maturityCode,
    long strike,
    List<SimulatedContract> legs) {
  private static final int RANGE_TICKS = 60;

  /** What sort of instrument a contract is. */
  public enum Kind {
    FUTURE,
    CALL,
    PUT,
    SPREAD,
    SHARE
  }

  /** A future or a share. */
  static SimulatedContract outright(
      Mic mic, String symbol, Kind kind, Product product, LocalDate expiry, String code) {
    return new SimulatedContract(
        id(mic, symbol), symbol, kind, product, expiry, code, 0, List.of());
  }

  /** A spread, which ends with the first of its legs. */
  static SimulatedContract spread(
      Mic mic,
      String symbol,
      Product product,
      String code,
      SimulatedContract bought,
      SimulatedContract sold) {
    LocalDate expiry = Collections.min(List.of(bought.expiry, sold.expiry));
    return new SimulatedContract(
        id(mic, symbol), symbol, Kind.SPREAD, product, expiry, code, 0, List.of(bought, sold));
  }

  static String id(Mic mic, String symbol) {
    return mic + ":" + symbol.trim().replaceAll(" +", " ");
  }

  /** Whether it is a call or a put. */
  public boolean isOption() {
    return kind == Kind.CALL || kind == Kind.PUT;
  }

  /** Whether it is quoted as a rate, so that the best bid is the lowest number. */
  boolean isRate() {
    return product.family() == Product.Family.RATE;
  }

  /** The ISO 10962 classification. */
  public String cfiCode() {
    char asset =
        switch (product.family()) {
          case INDEX -> 'I';
          case CURRENCY -> 'C';
          case RATE -> 'N';
          case BOND -> 'D';
          case STOCK -> 'S';
        };
    return switch (kind) {
      case FUTURE -> "FF" + asset + "CSX";
      case CALL -> "OCE" + asset + "CS";
      case PUT -> "OPE" + asset + "CS";
      case SPREAD -> "FMXXXX";
      case SHARE -> "ESVUFR";
    };
  }

  /** The lowest price at which it is quoted today. Only a spread goes down to zero and below. */
  public long lowLimit() {
    long low = product.reference() - RANGE_TICKS * product.tick();
    return kind == Kind.SPREAD ? low : Math.max(low, product.tick());
  }

  /** The highest price at which it is quoted today. */
  public long highLimit() {
    return product.reference() + RANGE_TICKS * product.tick();
  }
}
