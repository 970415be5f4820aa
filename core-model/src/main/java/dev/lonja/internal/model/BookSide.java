package dev.lonja.internal.model;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import java.util.StringJoiner;

/**
 * One side of a book, best level first, in the venue's order. It is either immutable ({@link
 * Levels}) or changes in place ({@link LevelBuffer}). Its bytes have the layout of the levels in a
 * record, so a side enters and leaves a record in one copy.
 */
public abstract sealed class BookSide permits Levels, LevelBuffer {
  /** A level is a price, a size and a count of orders. */
  public static final int LEVEL_BYTES = 3 * Long.BYTES;

  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  byte[] bytes;
  int depth;

  BookSide(byte[] bytes, int depth) {
    this.bytes = bytes;
    this.depth = depth;
  }

  public final int depth() {
    return depth;
  }

  /** The price of a level, which is {@link Prices#NONE} for market orders. */
  public final long price(int level) {
    return (long) LONGS.get(bytes, offsetOf(level));
  }

  public final long size(int level) {
    return (long) LONGS.get(bytes, offsetOf(level) + Long.BYTES);
  }

  /** The number of orders at a level, or {@link Sizes#NONE}. */
  public final long orders(int level) {
    return (long) LONGS.get(bytes, offsetOf(level) + 2 * Long.BYTES);
  }

  /** The first price, past any market orders, or {@link Prices#NONE}. */
  public final long bestPrice() {
    for (int i = 0; i < depth; i++) {
      if (price(i) != Prices.NONE) {
        return price(i);
      }
    }
    return Prices.NONE;
  }

  /** The first level at which the two sides differ, or {@link Integer#MAX_VALUE} if none does. */
  public final int firstDifference(BookSide other) {
    return firstDifference(other.bytes, 0, other.depth);
  }

  public final boolean hasLevelsOf(BookSide other) {
    return firstDifference(other) == Integer.MAX_VALUE;
  }

  /** As {@link #firstDifference(BookSide)}, against levels that lie in an array. */
  public final int firstDifference(byte[] other, int offset, int otherDepth) {
    int index =
        Arrays.mismatch(
            bytes, 0, depth * LEVEL_BYTES, other, offset, offset + otherDepth * LEVEL_BYTES);
    return index < 0 ? Integer.MAX_VALUE : index / LEVEL_BYTES;
  }

  public final void copyTo(byte[] target, int offset) {
    System.arraycopy(bytes, 0, target, offset, depth * LEVEL_BYTES);
  }

  /** The levels as they are now, in a form that may be kept. */
  public abstract Levels toLevels();

  /** As {@code 5@100 2@99.5}; market orders are {@code 5@market}. */
  @Override
  public final String toString() {
    StringJoiner text = new StringJoiner(" ");
    for (int i = 0; i < depth; i++) {
      text.add(size(i) + "@" + (price(i) == Prices.NONE ? "market" : Prices.format(price(i))));
    }
    return text.toString();
  }

  final int offsetOf(int level) {
    return Objects.checkIndex(level, depth) * LEVEL_BYTES;
  }

  /** Reads from each cache line of the best ten levels. The result means nothing. */
  public final int touch() {
    int last = bytes.length - 1;
    return last < 0
        ? 0
        : bytes[Math.min(last, 48)]
            + bytes[Math.min(last, 112)]
            + bytes[Math.min(last, 176)]
            + bytes[Math.min(last, 239)];
  }
}
