package dev.lonja.internal.simulator.market;

/** A side of a book. */
public enum Side {
  BID,
  ASK;

  Side opposite() {
    return this == BID ? ASK : BID;
  }
}
