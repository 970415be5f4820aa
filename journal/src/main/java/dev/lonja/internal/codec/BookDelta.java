package dev.lonja.internal.codec;

import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.schema.GroupSizeEncodingDecoder;
import dev.lonja.internal.schema.MessageHeaderDecoder;
import java.util.Arrays;

/**
 * The body of a book's record as its difference from the body before. Such a body has a head (the
 * message header and the fixed fields, of which the first is the time), the bids, the asks, and a
 * tail (the parts and the reason). The head and the tail rarely change, apart from the time.
 *
 * <p>A side is written as steps. A step of 0 is a new level. Any other step passes over {@code step
 * & 3} old levels, and then keeps {@code step >> 2} of them.
 */
final class BookDelta {
  private static final int TIME_AT = MessageHeaderDecoder.ENCODED_LENGTH;
  private static final int TIME_END = TIME_AT + Long.BYTES;
  private static final int GROUP_BYTES = GroupSizeEncodingDecoder.ENCODED_LENGTH;
  private static final int LEVEL_BYTES = BookSide.LEVEL_BYTES;

  /** What stands before an instrument's first book: no fields and no levels. */
  static final byte[] NONE = new byte[TIME_AT + 2 * GROUP_BYTES];

  // The first byte says which parts have changed.
  private static final int HEAD = 1;
  private static final int BIDS = 2;
  private static final int ASKS = 4;
  private static final int TAIL = 8;
  private static final int MAX_PASSED_OVER = 3;

  private BookDelta() {}

  /** Where the bids of the body at an offset begin. */
  static int bidsAt(byte[] bytes, int body) {
    return body + TIME_AT + ((bytes[body] & 0xff) | (bytes[body + 1] & 0xff) << 8) + GROUP_BYTES;
  }

  static int asksAt(byte[] bytes, int bidsAt) {
    return endOf(bytes, bidsAt) + GROUP_BYTES;
  }

  static int depth(byte[] bytes, int sideAt) {
    return (int) ByteWriter.INTS.get(bytes, sideAt - Integer.BYTES);
  }

  static long timeNs(byte[] bytes, int body) {
    return number(bytes, body + TIME_AT);
  }

  static void write(
      ByteWriter out, byte[] old, int oldAt, int oldEnd, byte[] next, int at, int end) {
    int oldBids = bidsAt(old, oldAt);
    int oldAsks = asksAt(old, oldBids);
    int oldTail = endOf(old, oldAsks);
    int bids = bidsAt(next, at);
    int asks = asksAt(next, bids);
    int tail = endOf(next, asks);
    boolean sameHead =
        number(old, oldAt) == number(next, at)
            && Arrays.equals(
                old,
                oldAt + TIME_END,
                oldBids - GROUP_BYTES,
                next,
                at + TIME_END,
                bids - GROUP_BYTES);
    int changed =
        (sameHead ? 0 : HEAD)
            | (Arrays.equals(old, oldBids, oldAsks - GROUP_BYTES, next, bids, asks - GROUP_BYTES)
                ? 0
                : BIDS)
            | (Arrays.equals(old, oldAsks, oldTail, next, asks, tail) ? 0 : ASKS)
            | (Arrays.equals(old, oldTail, oldEnd, next, tail, end) ? 0 : TAIL);
    out.u8(changed);
    if (sameHead) {
      out.round(timeNs(next, at) - timeNs(old, oldAt));
    } else {
      Patch.write(out, old, oldAt, oldBids - GROUP_BYTES, next, at, bids - GROUP_BYTES);
    }
    if ((changed & BIDS) != 0) {
      writeSide(out, old, oldBids, next, bids);
    }
    if ((changed & ASKS) != 0) {
      writeSide(out, old, oldAsks, next, asks);
    }
    if ((changed & TAIL) != 0) {
      Patch.write(out, old, oldTail, oldEnd, next, tail, end);
    }
  }

  /**
   * Writes the new body into an empty buffer.
   *
   * @param old the body before, from the start of its array
   * @return whether more has changed than the time and the levels
   */
  static boolean read(ByteReader in, byte[] old, int oldEnd, ByteWriter into) {
    int oldBids = bidsAt(old, 0);
    int oldAsks = asksAt(old, oldBids);
    int oldTail = endOf(old, oldAsks);
    int changed = in.u8();
    if ((changed & HEAD) != 0) {
      Patch.read(in, old, 0, oldBids - GROUP_BYTES, into);
    } else {
      into.raw(old, 0, oldBids - GROUP_BYTES);
      ByteWriter.LONGS.set(into.array(), TIME_AT, timeNs(old, 0) + in.round());
    }
    if (into.length() < TIME_END || into.length() + GROUP_BYTES != bidsAt(into.array(), 0)) {
      throw new MalformedException("the fixed fields of a book have a wrong length");
    }
    readSide(in, (changed & BIDS) != 0, old, oldBids, into);
    readSide(in, (changed & ASKS) != 0, old, oldAsks, into);
    if ((changed & TAIL) != 0) {
      Patch.read(in, old, oldTail, oldEnd, into);
    } else {
      into.raw(old, oldTail, oldEnd - oldTail);
    }
    return (changed & (HEAD | TAIL)) != 0;
  }

  private static void writeSide(ByteWriter out, byte[] old, int oldAt, byte[] next, int first) {
    int oldEnd = endOf(old, oldAt);
    int end = endOf(next, first);
    long above = oldAt < oldEnd ? number(old, oldAt) : 0;
    out.unsigned(depth(next, first));
    int from = oldAt;
    for (int at = first; at < end; above = number(next, at - LEVEL_BYTES)) {
      int passed = 0;
      while (passed <= MAX_PASSED_OVER
          && !isSame(old, from + passed * LEVEL_BYTES, oldEnd, next, at)) {
        passed++;
      }
      if (passed > MAX_PASSED_OVER) {
        long price = number(next, at);
        out.u8(0);
        out.round(price - above);
        out.signed(number(next, at + Long.BYTES));
        out.signed(number(next, at + 2 * Long.BYTES));
        from += replaced(old, from, oldEnd, price);
        at += LEVEL_BYTES;
      } else {
        int kept = 0;
        for (from += passed * LEVEL_BYTES;
            at < end && isSame(old, from, oldEnd, next, at);
            kept++) {
          from += LEVEL_BYTES;
          at += LEVEL_BYTES;
        }
        out.unsigned((long) kept << 2 | passed);
      }
    }
  }

  private static void readSide(
      ByteReader in, boolean changed, byte[] old, int oldAt, ByteWriter into) {
    int oldEnd = endOf(old, oldAt);
    int depth = changed ? in.upTo(Integer.MAX_VALUE) : depth(old, oldAt);
    into.u8(LEVEL_BYTES);
    into.u8(0);
    into.int32(depth);
    if (!changed) {
      into.raw(old, oldAt, oldEnd - oldAt);
      return;
    }
    long above = oldAt < oldEnd ? number(old, oldAt) : 0;
    int from = oldAt;
    for (int left = depth; left > 0; above = number(into.array(), into.length() - LEVEL_BYTES)) {
      int step = in.upTo(Integer.MAX_VALUE);
      if (step == 0) {
        long price = above + in.round();
        into.int64(price);
        into.int64(in.signed());
        into.int64(in.signed());
        from += replaced(old, from, oldEnd, price);
        left--;
      } else {
        int kept = step >> 2;
        from += (step & MAX_PASSED_OVER) * LEVEL_BYTES;
        if (kept == 0 || kept > left || (long) kept * LEVEL_BYTES > oldEnd - from) {
          throw new MalformedException("a book keeps levels that were never there");
        }
        into.raw(old, from, kept * LEVEL_BYTES);
        from += kept * LEVEL_BYTES;
        left -= kept;
      }
    }
  }

  /** A new level at the price of the next old level takes the place of that level. */
  private static int replaced(byte[] old, int from, int oldEnd, long price) {
    return from < oldEnd && number(old, from) == price ? LEVEL_BYTES : 0;
  }

  private static boolean isSame(byte[] old, int from, int oldEnd, byte[] next, int at) {
    return from < oldEnd
        && number(old, from) == number(next, at)
        && number(old, from + Long.BYTES) == number(next, at + Long.BYTES)
        && number(old, from + 2 * Long.BYTES) == number(next, at + 2 * Long.BYTES);
  }

  private static int endOf(byte[] bytes, int sideAt) {
    return sideAt + depth(bytes, sideAt) * LEVEL_BYTES;
  }

  private static long number(byte[] bytes, int at) {
    return (long) ByteWriter.LONGS.get(bytes, at);
  }
}
