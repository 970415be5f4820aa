package dev.lonja.internal.simulator.market;

/**
 * What the contracts of one root share.
 *
 * @param root MexDer's class, or MEFF's code of the underlying within a symbol
 * @param underlying the venue's code of the underlying asset
 * @param description a name for people
 * @param family decides the trading hours, and whether quotes are prices or rates
 * @param multiplier money per unit of price
 * @param tick the price step, in units of 10^-9
 * @param reference the price around which it trades, in units of 10^-9
 */
public record Product(
    String root,
    String underlying,
    String description,
    Family family,
    long multiplier,
    long tick,
    long reference) {

  /** The kind of underlying. */
  public enum Family {
    INDEX,
    CURRENCY,
    RATE,
    BOND,
    STOCK
  }

  static Product of(
      String root,
      String underlying,
      String description,
      Family family,
      long multiplier,
      String tick,
      String reference) {
    return new Product(
        root, underlying, description, family, multiplier, Prices.of(tick), Prices.of(reference));
  }

  /** A product on the same underlying, under another root and around another price. */
  Product derived(String newRoot, long newReference) {
    return new Product(newRoot, underlying, description, family, multiplier, tick, newReference);
  }
}
