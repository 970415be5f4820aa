package dev.lonja.internal.model;

import java.util.Arrays;
import java.util.Objects;

/** A side of a book that changes in place. It allocates only to grow deeper than it has been. */
public final class LevelBuffer extends BookSide {
  private static final byte[] NO_LEVELS = {};

  public LevelBuffer() {
    super(NO_LEVELS, 0);
  }

  public void clear() {
    depth = 0;
  }

  /** Adds a level below the others. */
  public void add(long price, long size, long orders) {
    int offset = depth * LEVEL_BYTES;
    if (offset == bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(LEVEL_BYTES, 2 * offset));
    }
    depth++;
    put(offset, price, size, orders);
  }

  /** Makes the side this deep. The caller must then set each level that this adds. */
  public void resize(int levels) {
    int length = Math.multiplyExact(levels, LEVEL_BYTES);
    if (length > bytes.length) {
      bytes = Arrays.copyOf(bytes, length);
    }
    depth = levels;
  }

  /** Replaces a level that exists. */
  public void set(int level, long price, long size, long orders) {
    put(offsetOf(level), price, size, orders);
  }

  /** Becomes a copy of another side. */
  public void set(BookSide other) {
    set(other.bytes, 0, other.depth);
  }

  /** Becomes a copy of levels that lie in an array. */
  public void set(byte[] source, int offset, int levels) {
    int length = Math.multiplyExact(levels, LEVEL_BYTES);
    if (length > bytes.length) {
      Objects.checkFromIndexSize(offset, length, source.length);
      bytes = new byte[length];
    }
    System.arraycopy(source, offset, bytes, 0, length);
    depth = levels;
  }

  @Override
  public Levels toLevels() {
    return Levels.copyOf(bytes, 0, depth);
  }

  private void put(int offset, long price, long size, long orders) {
    LONGS.set(bytes, offset, price);
    LONGS.set(bytes, offset + Long.BYTES, size);
    LONGS.set(bytes, offset + 2 * Long.BYTES, orders);
  }
}
