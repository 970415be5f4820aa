package dev.lonja.internal.fix;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Some fields of a message as they were written: a key by which to find what they name without
 * reading them. One is reused to search with, and a {@link #copy} is what a map holds.
 */
public final class RawFields implements Comparable<RawFields> {
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  /** For each field a word of its tag and length, then its value in whole words. */
  private long[] words = new long[0];

  private int count;

  public void clear() {
    count = 0;
  }

  /** Adds the current field. */
  public void add(FixFields field) {
    add(field, field.tag);
  }

  /** Adds its value alone, which is then the same under any tag. */
  void addValue(FixFields field) {
    add(field, 0);
  }

  private void add(FixFields field, int tag) {
    int length = field.valueEnd - field.valueStart;
    int needed = count + 2 + length / Long.BYTES;
    if (needed > words.length) {
      words = Arrays.copyOf(words, 2 * needed);
    }
    words[count++] = (long) tag << Integer.SIZE | length;
    for (int at = field.valueStart; at < field.valueEnd; at += Long.BYTES) {
      words[count++] =
          Words.digits(Words.at(field.bytes, at), Math.min(field.valueEnd - at, Long.BYTES));
    }
  }

  public RawFields copy() {
    RawFields copy = new RawFields();
    copy.words = Arrays.copyOf(words, count);
    copy.count = count;
    return copy;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof RawFields fields) || count != fields.count) {
      return false;
    }
    long difference = 0;
    for (int i = 0; i < count; i++) {
      difference |= words[i] ^ fields.words[i];
    }
    return difference == 0;
  }

  @Override
  public int hashCode() {
    long mixed = 0;
    for (int i = 0; i < count; i++) {
      mixed = (mixed ^ words[i] ^ (words[i] >>> Integer.SIZE)) * MIXER;
    }
    return (int) (mixed >>> Integer.SIZE);
  }

  /** Keys with one hash then cost a tree's search, and not a list's. */
  @Override
  public int compareTo(RawFields other) {
    return Arrays.compare(words, 0, count, other.words, 0, other.count);
  }
}
