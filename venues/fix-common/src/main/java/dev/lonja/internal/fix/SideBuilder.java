package dev.lonja.internal.fix;

import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Sizes;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Gathers the entries of one side of a book. It is made once, and cleared for each message. */
public final class SideBuilder {
  /** The position of an entry that states none. */
  public static final long NO_POSITION = -1;

  private static final int STRIDE = Levels.STRIDE;

  private long[] triples = new long[32 * STRIDE];
  private long[] positions = new long[32];
  private int count;
  private boolean named;
  private boolean topped;
  private boolean inOrder = true;
  private boolean allPlaced = true;

  public void clear() {
    count = 0;
    named = false;
    topped = false;
    inOrder = true;
    allPlaced = true;
  }

  /** Adds an entry. One of size 0 names the side, but is no level. */
  public void add(long price, long size, long orders, long position) {
    named = true;
    topped |= position <= 1;
    if (size == 0) {
      return;
    }
    if (count == positions.length) {
      triples = Arrays.copyOf(triples, 2 * triples.length);
      positions = Arrays.copyOf(positions, 2 * count);
    }
    allPlaced &= position != NO_POSITION;
    inOrder &= count == 0 || positions[count - 1] <= position;
    positions[count] = position;
    triples[count * STRIDE] = price;
    triples[count * STRIDE + 1] = size;
    triples[count * STRIDE + 2] = orders;
    count++;
  }

  /** Whether the message had any entry for this side. */
  public boolean isNamed() {
    return named;
  }

  /** Whether every level has stated its position. */
  public boolean isPlaced() {
    return allPlaced;
  }

  /** Whether it has entries, and none of them is, or may be, its best level. */
  public boolean lacksItsTop() {
    return named && !topped;
  }

  /**
   * Which way the side runs, if its positions tell, and otherwise the usual way. A contract quoted
   * as a rate has its best bid lowest.
   */
  public boolean isHighestFirst(boolean usually) {
    int best = -1;
    int worst = -1;
    for (int entry = 0; entry < count; entry++) {
      if (positions[entry] != NO_POSITION) {
        best = best < 0 || positions[entry] < positions[best] ? entry : best;
        worst = worst < 0 || positions[entry] > positions[worst] ? entry : worst;
      }
    }
    boolean tells = best != worst && triples[best * STRIDE] != triples[worst * STRIDE];
    return tells ? triples[best * STRIDE] > triples[worst * STRIDE] : usually;
  }

  /** A level for each entry: by position if all have one, and otherwise as they came. */
  public Levels build() {
    if (allPlaced && !inOrder) {
      return levels(sorted(Comparator.comparingLong(entry -> positions[entry])), count);
    }
    return levels(triples, count);
  }

  /** A level for each price, best first, with the sizes and orders of its entries summed. */
  public Levels buildSummed(boolean highestFirst) {
    if (isOneEntryPerPrice(highestFirst)) {
      return levels(triples, count);
    }
    Comparator<Integer> rising = Comparator.comparingLong(entry -> triples[entry * STRIDE]);
    long[] values = sorted(highestFirst ? rising.reversed() : rising);
    int depth = 0;
    for (int at = 0; at < values.length; at += STRIDE) {
      int last = (depth - 1) * STRIDE;
      if (depth > 0 && values[last] == values[at]) {
        values[last + 1] = sum(values[last + 1], values[at + 1]);
        values[last + 2] = sum(values[last + 2], values[at + 2]);
      } else {
        System.arraycopy(values, at, values, depth++ * STRIDE, STRIDE);
      }
    }
    return levels(values, depth);
  }

  private boolean isOneEntryPerPrice(boolean highestFirst) {
    for (int at = STRIDE; at < count * STRIDE; at += STRIDE) {
      if (highestFirst
          ? triples[at] >= triples[at - STRIDE]
          : triples[at] <= triples[at - STRIDE]) {
        return false;
      }
    }
    return true;
  }

  private long[] sorted(Comparator<Integer> order) {
    return IntStream.range(0, count)
        .boxed()
        .sorted(order)
        .flatMapToLong(entry -> Arrays.stream(triples, entry * STRIDE, (entry + 1) * STRIDE))
        .toArray();
  }

  private static long sum(long a, long b) {
    if (a == Sizes.NONE || b == Sizes.NONE) {
      return Sizes.NONE;
    }
    if (a + b < 0) {
      throw new BadMessage("the sizes at one price do not fit 64 bits");
    }
    return a + b;
  }

  private static Levels levels(long[] values, int depth) {
    if (depth > Levels.MAX_DEPTH) {
      throw new BadMessage("a side has more than " + Levels.MAX_DEPTH + " levels");
    }
    return depth == 0 ? Levels.EMPTY : Levels.wrap(Arrays.copyOf(values, depth * STRIDE));
  }
}
