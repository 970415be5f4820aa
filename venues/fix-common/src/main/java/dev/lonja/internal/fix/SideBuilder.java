package dev.lonja.internal.fix;

import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.LevelBuffer;
import dev.lonja.internal.model.Levels;
import dev.lonja.internal.model.Sizes;
import java.util.Arrays;

/**
 * Gathers the entries of one side of a book. It is made once, and cleared for each message. A side
 * that it returns is valid until its next call.
 */
public final class SideBuilder {
  /** The position of an entry that states none. */
  public static final long NO_POSITION = -1;

  /** The levels as they came. Nearly always that is their order in the book too. */
  private final LevelBuffer entries = new LevelBuffer();

  private final LevelBuffer arranged = new LevelBuffer();
  private long[] positions = new long[32];
  private long[] keys = {};
  private int[] order = {};

  /** The lowest position of the entries of size 0; the highest value if there were none. */
  private long emptyPosition = Long.MAX_VALUE;

  /** Zero while the positions of the levels are 1, 2, 3 and so on. */
  private long disorder;

  public void clear() {
    entries.clear();
    emptyPosition = Long.MAX_VALUE;
    disorder = 0;
  }

  /** Adds an entry. One of size 0 names the side, but is no level. */
  public void add(long price, long size, long orders, long position) {
    int count = entries.depth();
    if (size == 0 || count == positions.length) {
      addRarely(price, size, orders, position);
      return;
    }
    positions[count] = position;
    disorder |= position - 1 - count;
    entries.add(price, size, orders);
  }

  /** Whether the message had any entry for this side. */
  public boolean isNamed() {
    return entries.depth() > 0 || emptyPosition != Long.MAX_VALUE;
  }

  /** Whether every level has stated its position. */
  public boolean isPlaced() {
    return disorder == 0 || lowestPosition() != NO_POSITION;
  }

  /** Whether it has entries, and none of them is, or may be, its best level. */
  public boolean lacksItsTop() {
    return (disorder != 0 || entries.depth() == 0)
        && isNamed()
        && Math.min(emptyPosition, lowestPosition()) > 1;
  }

  /**
   * Which way the side runs, if its positions tell, and otherwise the usual way. A contract quoted
   * as a rate has its best bid lowest.
   */
  public boolean isHighestFirst(boolean usually) {
    int best = disorder == 0 ? 0 : -1;
    int worst = disorder == 0 ? entries.depth() - 1 : -1;
    for (int entry = 0; disorder != 0 && entry < entries.depth(); entry++) {
      if (positions[entry] != NO_POSITION) {
        best = best < 0 || positions[entry] < positions[best] ? entry : best;
        worst = worst < 0 || positions[entry] > positions[worst] ? entry : worst;
      }
    }
    boolean tells = worst >= 0 && entries.price(best) != entries.price(worst);
    return tells ? entries.price(best) > entries.price(worst) : usually;
  }

  /** A level for each entry: by position if all have one, and otherwise as they came. */
  public BookSide build() {
    if (disorder == 0 || !isPlaced()) {
      return checked(entries);
    }
    sortBy(positions);
    for (int i = 0; i < entries.depth(); i++) {
      arranged.add(entries.price(order[i]), entries.size(order[i]), entries.orders(order[i]));
    }
    return checked(arranged);
  }

  /** A level for each price, best first, with the sizes and orders of its entries summed. */
  public BookSide buildSummed(boolean highestFirst) {
    return checked(isOneEntryPerPrice(highestFirst) ? entries : summed(highestFirst));
  }

  private void addRarely(long price, long size, long orders, long position) {
    if (size == 0) {
      emptyPosition = Math.min(emptyPosition, Math.min(position, Long.MAX_VALUE - 1));
    } else {
      positions = Arrays.copyOf(positions, 2 * positions.length);
      add(price, size, orders, position);
    }
  }

  private long lowestPosition() {
    long lowest = Long.MAX_VALUE;
    for (int entry = 0; entry < entries.depth(); entry++) {
      lowest = Math.min(lowest, positions[entry]);
    }
    return lowest;
  }

  private boolean isOneEntryPerPrice(boolean highestFirst) {
    long before = entries.depth() == 0 ? 0 : entries.price(0);
    for (int entry = 1; entry < entries.depth(); entry++) {
      long price = entries.price(entry);
      if (highestFirst ? price >= before : price <= before) {
        return false;
      }
      before = price;
    }
    return true;
  }

  private BookSide summed(boolean highestFirst) {
    keys = keys.length < entries.depth() ? new long[positions.length] : keys;
    for (int entry = 0; entry < entries.depth(); entry++) {
      keys[entry] = highestFirst ? ~entries.price(entry) : entries.price(entry);
    }
    sortBy(keys);
    for (int i = 0; i < entries.depth(); i++) {
      long price = entries.price(order[i]);
      long size = entries.size(order[i]);
      long orders = entries.orders(order[i]);
      int last = arranged.depth() - 1;
      if (last >= 0 && arranged.price(last) == price) {
        arranged.set(
            last, price, sum(arranged.size(last), size), sum(arranged.orders(last), orders));
      } else {
        arranged.add(price, size, orders);
      }
    }
    return arranged;
  }

  /** Fills {@link #order} by a Shell sort, which allocates nothing. Equal keys keep their order. */
  private void sortBy(long[] key) {
    int count = entries.depth();
    arranged.clear();
    order = order.length < count ? new int[positions.length] : order;
    for (int entry = 0; entry < count; entry++) {
      order[entry] = entry;
    }
    for (int step = count; step > 1; ) {
      step = Math.max(1, step * 5 / 11);
      for (int i = step; i < count; i++) {
        int entry = order[i];
        int at = i;
        for (; at >= step && isBefore(key, entry, order[at - step]); at -= step) {
          order[at] = order[at - step];
        }
        order[at] = entry;
      }
    }
  }

  private static boolean isBefore(long[] key, int entry, int other) {
    return key[entry] < key[other] || (key[entry] == key[other] && entry < other);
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

  private static BookSide checked(BookSide side) {
    if (side.depth() > Levels.MAX_DEPTH) {
      throw new BadMessage("a side has more than " + Levels.MAX_DEPTH + " levels");
    }
    return side;
  }
}
