package dev.lonja.internal.format1;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.model.Levels;

/**
 * One side of a book as steps from the side before it. A step of 0 is a new level. Any other passes
 * over {@code step & 3} old levels, then keeps {@code step >> 2} of them.
 */
final class LevelsReader {
  private static final int MAX_PASSED_OVER = 3;

  private LevelsReader() {}

  static Levels read(ByteReader in, Levels before) {
    // A merged book holds the levels of several.
    long[] values = new long[in.upTo(16 * Levels.MAX_DEPTH) * Levels.STRIDE];
    int old = 0;
    for (int at = 0; at < values.length; ) {
      int step = in.upTo(Integer.MAX_VALUE);
      if (step == 0) {
        values[at] = in.round() + (at > 0 ? values[at - Levels.STRIDE] : best(before));
        values[at + 1] = in.signed();
        values[at + 2] = in.signed();
        old += replaces(before, old, values[at]);
        at += Levels.STRIDE;
        continue;
      }
      old += step & MAX_PASSED_OVER;
      int end = old + (step >> 2);
      if (end > before.depth() || at + (end - old) * Levels.STRIDE > values.length) {
        throw new MalformedException("a book keeps levels that were never there");
      }
      for (; old < end; old++) {
        values[at++] = before.price(old);
        values[at++] = before.size(old);
        values[at++] = before.orders(old);
      }
    }
    return Levels.wrap(values);
  }

  /** A new level at the price of the next old one takes its place. */
  private static int replaces(Levels before, int old, long price) {
    return old < before.depth() && before.price(old) == price ? 1 : 0;
  }

  private static long best(Levels levels) {
    return levels.depth() == 0 ? 0 : levels.price(0);
  }
}
