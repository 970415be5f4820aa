package dev.lonja.internal.codec;

import java.util.Arrays;

/**
 * Bytes as their difference from earlier bytes: the new length, then runs that are kept and runs
 * that are replaced. A patch knows nothing of the fields, so a change of the schema needs no change
 * here.
 */
final class Patch {
  /** A shorter run of equal bytes costs more to describe than to repeat. */
  private static final int SHORTEST_KEPT = 3;

  private Patch() {}

  static void write(
      ByteWriter out, byte[] old, int oldAt, int oldEnd, byte[] next, int at, int end) {
    int length = end - at;
    int shared = Math.min(length, oldEnd - oldAt);
    out.unsigned(length);
    for (int done = 0; done < length; ) {
      int kept = Arrays.mismatch(old, oldAt + done, oldAt + shared, next, at + done, at + shared);
      int from = kept < 0 ? shared : done + kept;
      int to = from;
      int equal = 0;
      for (; to < shared && equal < SHORTEST_KEPT; to++) {
        equal = old[oldAt + to] == next[at + to] ? equal + 1 : 0;
      }
      to = equal == SHORTEST_KEPT ? to - equal : length;
      out.unsigned(from - done);
      out.unsigned(to - from);
      out.raw(next, at + from, to - from);
      done = to;
    }
  }

  /** Appends the new bytes to {@code into}. */
  static void read(ByteReader in, byte[] old, int oldAt, int oldEnd, ByteWriter into) {
    int length = in.upTo(Integer.MAX_VALUE);
    int shared = Math.min(length, oldEnd - oldAt);
    for (int done = 0; done < length; ) {
      int kept = in.upTo(shared - done);
      int replaced = in.upTo(length - done - kept);
      into.raw(old, oldAt + done, kept);
      in.copyTo(into, replaced);
      done += kept + replaced;
    }
  }
}
