package dev.lonja.internal.model;

/** The trading phase of an instrument or a market. */
public enum Phase {
  UNKNOWN,
  PRE_OPEN,
  AUCTION,
  TRADING,
  HALTED,
  CLOSED
}
