package dev.lonja.internal.simulator.fix;

import dev.lonja.internal.simulator.market.Prices;
import dev.lonja.internal.simulator.market.Side;

/** The repeating group of a market-data message, which counts its entries as they are added. */
public final class Entries {
  private final Body fields = new Body("");
  private final String wanted;
  private int count;

  /** Starts a group for a client that asked for these entry types, one character each. */
  public Entries(String wanted) {
    this.wanted = wanted;
  }

  /** The entry type of a side. */
  public static char type(Side side) {
    return side == Side.BID ? '0' : '1';
  }

  /** Starts an entry and returns where its fields go: nowhere, if its type was not asked for. */
  public Body start(char type) {
    if (wanted.indexOf(type) < 0) {
      return new Body("");
    }
    count++;
    return fields.add(269, String.valueOf(type));
  }

  /** Adds an entry that is just a price, unless there is no such price. */
  public void price(char type, long price) {
    if (price != Prices.NONE) {
      start(type).price(270, price);
    }
  }

  /** Whether there is nothing to send. */
  public boolean isEmpty() {
    return count == 0;
  }

  /** Appends the count and the entries to a message. */
  public Body appendTo(Body message) {
    return message.add(268, count).addAll(fields);
  }
}
