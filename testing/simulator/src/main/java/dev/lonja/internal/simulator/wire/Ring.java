package dev.lonja.internal.simulator.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;

/**
 * The latest items of an endless series, each under its position in the series.
 *
 * @param <T> the items
 */
public final class Ring<T> {
  private final int capacity;
  private final List<T> items = new ArrayList<>();
  private long end;

  /** Keeps at most {@code capacity} items, and takes memory only as they come. */
  public Ring(int capacity) {
    this.capacity = capacity;
  }

  /** Appends an item at position {@link #end}, forgetting the oldest if full. */
  public void add(T item) {
    if (items.size() < capacity) {
      items.add(item);
    } else {
      items.set((int) (end % capacity), item);
    }
    end++;
  }

  /** The position of the oldest item held; the first ever added has position 0. */
  public long start() {
    return end - items.size();
  }

  /** The position that the next item will take. */
  public long end() {
    return end;
  }

  /** The item at a position from {@link #start} to just before {@link #end}. */
  public T get(long position) {
    Objects.checkIndex(position - start(), (long) items.size());
    return items.get((int) (position % capacity));
  }

  /** A copy of the items held at or after a position. */
  public List<T> from(long position) {
    return LongStream.range(Math.max(position, start()), end).mapToObj(this::get).toList();
  }

  /** Forgets everything, and counts from 0 again. */
  public void clear() {
    items.clear();
    end = 0;
  }
}
