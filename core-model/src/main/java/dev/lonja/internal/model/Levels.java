package dev.lonja.internal.model;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An immutable side of a book. */
public final class Levels extends BookSide {
  /** The most levels that a side may have. A message with more is refused. */
  public static final int MAX_DEPTH = 1000;

  /** Values per level in {@link #wrap}: price, size, orders. */
  public static final int STRIDE = 3;

  public static final Levels EMPTY = new Levels(new byte[0]);

  private Levels(byte[] bytes) {
    super(bytes, bytes.length / LEVEL_BYTES);
  }

  /** The levels of (price, size, orders) triples. */
  public static Levels wrap(long[] triples) {
    byte[] bytes = new byte[triples.length * Long.BYTES];
    for (int i = 0; i < triples.length; i++) {
      LONGS.set(bytes, i * Long.BYTES, triples[i]);
    }
    return triples.length == 0 ? EMPTY : new Levels(bytes);
  }

  /** A copy of levels that lie in an array. */
  public static Levels copyOf(byte[] source, int offset, int depth) {
    int length = Math.multiplyExact(depth, LEVEL_BYTES);
    Objects.checkFromIndexSize(offset, length, source.length);
    return depth == 0 ? EMPTY : new Levels(Arrays.copyOfRange(source, offset, offset + length));
  }

  @Override
  public Levels toLevels() {
    return this;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Levels levels && Arrays.equals(bytes, levels.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }
}
