package dev.lonja.internal.simulator.market;

/**
 * The orders at one price.
 *
 * @param price in units of 10^-9, or {@link Prices#NONE} for market orders
 * @param size contracts
 * @param orders how many orders make up the size; MexFix does not show it
 */
public record Level(long price, long size, int orders) {
  @Override
  public String toString() {
    return size + "@" + (price == Prices.NONE ? "market" : Prices.text(price));
  }
}
