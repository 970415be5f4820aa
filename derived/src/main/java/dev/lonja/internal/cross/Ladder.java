package dev.lonja.internal.cross;

import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Sizes;
import java.util.Arrays;

/** One side of a book in the making, best first. Overflow is an {@link ArithmeticException}. */
final class Ladder {
  private long[] values = new long[8 * Levels.STRIDE];
  private int length;

  /**
   * Adds to the last level if it has this price, or else begins another.
   *
   * @return false, having done nothing, if there is no room for another
   */
  boolean add(long price, long size, long orders) {
    int last = length - Levels.STRIDE;
    if (last >= 0 && values[last] == price) {
      values[last + 1] = Math.addExact(values[last + 1], size);
      boolean known = orders != Sizes.NONE && values[last + 2] != Sizes.NONE;
      values[last + 2] = known ? Math.addExact(values[last + 2], orders) : Sizes.NONE;
      return true;
    }
    if (length == Pricing.MAX_LEVELS * Levels.STRIDE) {
      return false;
    }
    if (length == values.length) {
      values = Arrays.copyOf(values, 2 * length);
    }
    values[length++] = price;
    values[length++] = size;
    values[length++] = orders;
    return true;
  }

  Levels levels() {
    return Levels.wrap(Arrays.copyOf(values, length));
  }
}
