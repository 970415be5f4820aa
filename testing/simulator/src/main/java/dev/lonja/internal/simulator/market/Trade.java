package dev.lonja.internal.simulator.market;

import java.time.LocalDate;

/**
 * A trade as it really happened. Every trade adds to the volume of its own instrument.
 *
 * @param instrument the instrument's id
 * @param day the trading day
 * @param number INTRA's trade number, from 1 per instrument and day, or on MEFF the number in 880
 * @param kind how it came about
 * @param price in units of 10^-9
 * @param size contracts
 * @param timeNs UTC nanoseconds; INTRA shows seconds, MexFix milliseconds, MEFFGate microseconds
 * @param parent for a leg, the number of its strategy's trade; otherwise 0
 * @param setsLastPrice false for blocks and legs on MEFF. MexDer's specifications exempt no trade,
 *     so there it is always true.
 */
public record Trade(
    String instrument,
    LocalDate day,
    int number,
    Kind kind,
    long price,
    long size,
    long timeNs,
    int parent,
    boolean setsLastPrice) {

  /** How a trade came about. */
  public enum Kind {
    BOOK,
    AUCTION,
    BLOCK,
    STRATEGY,
    BOUGHT_LEG,
    SOLD_LEG
  }

  /** Whether it is one leg of a strategy's trade. */
  public boolean isLeg() {
    return kind == Kind.BOUGHT_LEG || kind == Kind.SOLD_LEG;
  }

  @Override
  public String toString() {
    return instrument + " " + day + " #" + number + " " + size + "@" + Prices.text(price);
  }
}
