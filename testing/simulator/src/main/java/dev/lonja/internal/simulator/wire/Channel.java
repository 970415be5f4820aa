package dev.lonja.internal.simulator.wire;

/** The UDP streams that INTRA publishes. */
public enum Channel {
  /** Feed A of the price group. */
  LINE_A,
  /** Feed B of the price group. */
  LINE_B,
  /** The instrument catalog, group 40. */
  CATALOG
}
