package dev.lonja.internal.model;

import java.util.Arrays;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One side of a book, best level first, in the venue's order. */
public final class Levels {
  /** The most levels that a side may have. A message with more is refused. */
  public static final int MAX_DEPTH = 1000;

  /** Values per level in {@link #wrap}: price, size, orders. */
  public static final int STRIDE = 3;

  public static final Levels EMPTY = new Levels(new long[0]);

  private final long[] values;

  private Levels(long[] values) {
    this.values = values;
  }

  /**
   * Takes over an array of (price, size, orders) triples, which the caller must not touch again.
   * Market orders have the price {@link Prices#NONE}; unknown orders are {@link Sizes#NONE}.
   */
  public static Levels wrap(long[] triples) {
    return triples.length == 0 ? EMPTY : new Levels(triples);
  }

  public int depth() {
    return values.length / STRIDE;
  }

  public long price(int level) {
    return values[level * STRIDE];
  }

  public long size(int level) {
    return values[level * STRIDE + 1];
  }

  public long orders(int level) {
    return values[level * STRIDE + 2];
  }

  /** The first price, past any market orders, or {@link Prices#NONE}. */
  public long bestPrice() {
    for (int i = 0; i < depth(); i++) {
      if (price(i) != Prices.NONE) {
        return price(i);
      }
    }
    return Prices.NONE;
  }

  /** Reads from each cache line of the best ten levels. The result means nothing. */
  public int touch() {
    int last = values.length - 1;
    return last < 0
        ? 0
        : (int)
            (values[Math.min(last, 7)]
                + values[Math.min(last, 15)]
                + values[Math.min(last, 23)]
                + values[last]);
  }

  /** The first level at which the two differ, or {@link Integer#MAX_VALUE} if none does. */
  @SuppressWarnings("ReferenceEquality") // An unchanged side need not be fetched from memory.
  public int firstDifference(Levels other) {
    int index = this == other ? -1 : Arrays.mismatch(values, other.values);
    return index < 0 ? Integer.MAX_VALUE : index / STRIDE;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Levels levels && Arrays.equals(values, levels.values));
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  /** As {@code 5@100 2@99.5}; market orders are {@code 5@market}. */
  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(" ");
    for (int i = 0; i < depth(); i++) {
      text.add(size(i) + "@" + (price(i) == Prices.NONE ? "market" : Prices.format(price(i))));
    }
    return text.toString();
  }
}
