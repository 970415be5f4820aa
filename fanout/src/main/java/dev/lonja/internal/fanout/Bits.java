package dev.lonja.internal.fanout;

import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** A set of small numbers that takes memory only for the ranges in which it has members. */
final class Bits {
  private static final int PAGE_SHIFT = 10;
  private static final int WORDS_PER_PAGE = (1 << PAGE_SHIFT) / Long.SIZE;

  private long[] @Nullable [] pages = {};
  private int size;

  int size() {
    return size;
  }

  boolean contains(int number) {
    long[] page = number >> PAGE_SHIFT < pages.length ? pages[number >> PAGE_SHIFT] : null;
    return page != null && (page[wordOf(number)] & 1L << number) != 0;
  }

  /** Says whether the number is new. */
  boolean add(int number) {
    if (contains(number)) {
      return false;
    }
    int index = number >> PAGE_SHIFT;
    if (index >= pages.length) {
      pages = Arrays.copyOf(pages, index + 1);
    }
    if (pages[index] == null) {
      pages[index] = new long[WORDS_PER_PAGE];
    }
    pages[index][wordOf(number)] |= 1L << number;
    size++;
    return true;
  }

  void remove(int number) {
    if (size > 0 && contains(number)) {
      pages[number >> PAGE_SHIFT][wordOf(number)] &= ~(1L << number);
      size--;
    }
  }

  void clear() {
    if (size > 0) {
      Arrays.fill(pages, null);
      size = 0;
    }
  }

  /** Gives the members in rising order. */
  void forEach(IntConsumer action) {
    for (int index = 0; size > 0 && index < pages.length; index++) {
      long[] page = pages[index];
      for (int word = 0; page != null && word < WORDS_PER_PAGE; word++) {
        for (long rest = page[word]; rest != 0; rest &= rest - 1) {
          action.accept(
              (index << PAGE_SHIFT) + word * Long.SIZE + Long.numberOfTrailingZeros(rest));
        }
      }
    }
  }

  private static int wordOf(int number) {
    return (number / Long.SIZE) % WORDS_PER_PAGE;
  }
}
