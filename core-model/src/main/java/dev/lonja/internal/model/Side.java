package dev.lonja.internal.model;

/** The side of an order, a leg or a request. */
public enum Side {
  BUY,
  SELL
}
