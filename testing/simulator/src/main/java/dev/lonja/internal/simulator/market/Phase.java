package dev.lonja.internal.simulator.market;

/** The trading phase of one instrument while its market is open. */
public enum Phase {
  TRADING,
  AUCTION,
  HALTED
}
