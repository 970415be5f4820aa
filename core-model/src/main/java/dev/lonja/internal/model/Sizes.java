package dev.lonja.internal.model;

/** Sizes and volumes: 64-bit counts of 10^-{@link Instrument#sizeScale()}. */
public final class Sizes {
  /** A size, volume or count that the venue did not give. */
  public static final long NONE = -1;

  private Sizes() {}
}
