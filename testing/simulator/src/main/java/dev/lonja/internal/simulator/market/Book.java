package dev.lonja.internal.simulator.market;

import java.util.List;

/**
 * Both sides of a book, best level first. The best bid of a rate is its lowest number.
 *
 * @param bids at most ten levels
 * @param asks at most ten levels
 */
public record Book(List<Level> bids, List<Level> asks) {
  /** No orders at all. */
  public static final Book EMPTY = new Book(List.of(), List.of());

  public Book {
    bids = List.copyOf(bids);
    asks = List.copyOf(asks);
  }

  /** The levels of one side. */
  public List<Level> side(Side side) {
    return side == Side.BID ? bids : asks;
  }

  /** The best levels of one side; depth 0 is all of them. */
  public List<Level> side(Side side, int depth) {
    List<Level> levels = side(side);
    return depth == 0 || depth >= levels.size() ? levels : levels.subList(0, depth);
  }

  Book with(Side side, List<Level> levels) {
    return side == Side.BID ? new Book(levels, asks) : new Book(bids, levels);
  }

  /** A 64-bit digest of prices and sizes. Order counts are left out, as one venue omits them. */
  long digest() {
    return digest(digest(1, bids), asks);
  }

  private static long digest(long seed, List<Level> levels) {
    long digest = mix(seed, levels.size());
    for (Level level : levels) {
      digest = mix(mix(digest, level.price()), level.size());
    }
    return digest;
  }

  private static long mix(long digest, long value) {
    long mixed = (digest ^ value) * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 29)) + 1;
  }
}
