package dev.lonja.internal.model;

import java.util.List;

/**
 * One statistic of a trading day. A new statistic needs a constant here, a constant of the same
 * name in {@code records.xml}, and a field of the API's {@code Statistics} message.
 */
public enum Figure {
  OPEN(Prices.NONE),
  HIGH(Prices.NONE),
  LOW(Prices.NONE),
  LAST(Prices.NONE),
  LAST_SIZE(Sizes.NONE),
  VWAP(Prices.NONE),
  /** The price of an auction, which is not the opening price. */
  AUCTION_PRICE(Prices.NONE),
  CLOSE(Prices.NONE),
  SETTLEMENT(Prices.NONE),
  PREVIOUS_SETTLEMENT(Prices.NONE),
  HIGH_BID(Prices.NONE),
  LOW_ASK(Prices.NONE),
  VOLUME(Sizes.NONE),
  OPEN_INTEREST(Sizes.NONE);

  public static final List<Figure> ALL = List.of(values());

  private final long unknown;

  Figure(long unknown) {
    this.unknown = unknown;
  }

  /** The value that stands for this figure while it is not known. */
  public long unknown() {
    return unknown;
  }

  /** Whether the figure is a price. Every other figure is a size. */
  public boolean isPrice() {
    return unknown == Prices.NONE;
  }
}
