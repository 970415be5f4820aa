package dev.lonja.internal.engine;

import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.BookView;
import java.util.Arrays;

/** A short queue of a book's states, oldest first. A state is a hash of prices and sizes. */
final class StateQueue {
  private static final int CAPACITY = 32;
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  private long[] states = new long[2];
  private int size;

  /** The state of a book's best levels. Order counts are left out, as not every source has them. */
  static long stateOf(BookView book, int depth) {
    return mix(mix(0, book.bids(), depth), book.asks(), depth);
  }

  private static long mix(long start, BookSide side, int depth) {
    int levels = Math.min(depth, side.depth());
    long hash = mix(start, levels + 1L);
    for (int i = 0; i < levels; i++) {
      hash = mix(mix(hash, side.price(i)), side.size(i));
    }
    return hash;
  }

  private static long mix(long hash, long value) {
    long product = (hash ^ value) * MIXER;
    return product ^ (product >>> 32);
  }

  int size() {
    return size;
  }

  /** Adds a state, and returns false if the oldest had to make way for it. */
  boolean add(long state) {
    boolean fits = size < CAPACITY;
    if (!fits) {
      remove(1);
    } else if (size == states.length) {
      states = Arrays.copyOf(states, 2 * size);
    }
    states[size++] = state;
    return fits;
  }

  /** Removes the first such state and all before it, and returns how many states were removed. */
  int removeThrough(long state) {
    for (int i = 0; i < size; i++) {
      if (states[i] == state) {
        remove(i + 1);
        return i + 1;
      }
    }
    return 0;
  }

  void clear() {
    size = 0;
  }

  private void remove(int count) {
    size -= count;
    System.arraycopy(states, count, states, 0, size);
  }
}
