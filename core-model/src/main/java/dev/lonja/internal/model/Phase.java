package dev.lonja.internal.model;

/** The trading phase of an instrument or a market. */
public enum Phase {
  UNKNOWN,
  PRE_OPEN,
  AUCTION,
  TRADING,
  HALTED,
  CLOSED;

  /** Whether orders may be trading as they come, so that a bid should never meet an ask. */
  public boolean mayBeContinuous() {
    return this == TRADING || this == UNKNOWN;
  }
}
