package dev.lonja.internal.model;

import java.util.List;
import java.util.Locale;

/**
 * One statistic of a trading day. A new statistic needs a constant here, a constant of the same
 * name in {@code records.xml}, and a field of the API's {@code Statistics} message.
 */
public enum Figure {
  OPEN(Prices.NONE, Validity.WHOLE_DAY),
  HIGH(Prices.NONE, Validity.UNTIL_NEXT_TRADE),
  LOW(Prices.NONE, Validity.UNTIL_NEXT_TRADE),
  LAST(Prices.NONE, Validity.UNTIL_NEXT_TRADE),
  LAST_SIZE(Sizes.NONE, Validity.UNTIL_NEXT_TRADE),
  VWAP(Prices.NONE, Validity.UNTIL_NEXT_TRADE),
  /** The price of an auction, which is not the opening price. */
  AUCTION_PRICE(Prices.NONE, Validity.WHILE_LIVE),
  CLOSE(Prices.NONE, Validity.WHOLE_DAY),
  SETTLEMENT(Prices.NONE, Validity.WHOLE_DAY),
  PREVIOUS_SETTLEMENT(Prices.NONE, Validity.WHOLE_DAY),
  HIGH_BID(Prices.NONE, Validity.WHILE_LIVE),
  LOW_ASK(Prices.NONE, Validity.WHILE_LIVE),
  VOLUME(Sizes.NONE, Validity.UNTIL_NEXT_TRADE),
  OPEN_INTEREST(Sizes.NONE, Validity.WHOLE_DAY);

  /** For how long a source's value may stand in for a value that a better source lacks. */
  public enum Validity {
    WHOLE_DAY,
    /** While the source is live, and afterwards until the instrument trades again. */
    UNTIL_NEXT_TRADE,
    WHILE_LIVE
  }

  public static final List<Figure> ALL = List.of(values());

  private final long unknown;
  private final Validity validity;

  Figure(long unknown, Validity validity) {
    this.unknown = unknown;
    this.validity = validity;
  }

  /** The value that stands for this figure while it is not known. */
  public long unknown() {
    return unknown;
  }

  /** Whether the figure is a price. Every other figure is a size. */
  public boolean isPrice() {
    return unknown == Prices.NONE;
  }

  public Validity validity() {
    return validity;
  }

  /**
   * Its name in JSON and in tables. The API's field has this name, with {@code _nanos} for a price.
   */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
