package dev.lonja.internal.grpc;

import dev.lonja.internal.model.BookSide;
import dev.lonja.internal.model.Prices;
import dev.lonja.internal.model.Sizes;
import dev.lonja.v1.Level;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A reusable buffer that writes protobuf fields. Call {@link #reserve} before writing. */
final class WireBuffer {
  private static final int VARINT = 0;
  private static final int FIXED64 = 1;
  private static final int DELIMITED = 2;
  private static final int PRICE_TAG = Level.PRICE_NANOS_FIELD_NUMBER << 3 | VARINT;
  private static final int SIZE_TAG = Level.SIZE_FIELD_NUMBER << 3 | VARINT;
  private static final int ORDERS_TAG = Level.ORDERS_FIELD_NUMBER << 3 | VARINT;
  private static final long CONTINUED = 0x8080_8080_8080_8080L;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private byte[] bytes = new byte[512];
  private int length;

  byte[] array() {
    return bytes;
  }

  int length() {
    return length;
  }

  void clear() {
    length = 0;
  }

  void reserve(int more) {
    int needed = length + more + Long.BYTES; // A varint is stored as a whole word.
    if (needed > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(needed, bytes.length * 2));
    }
  }

  void varint(int field, long value) {
    tag(field, VARINT);
    varint(value);
  }

  void fixed64(int field, long value) {
    tag(field, FIXED64);
    LONGS.set(bytes, length, value);
    length += Long.BYTES;
  }

  /** Begins a field of so many bytes. */
  void delimited(int field, int size) {
    tag(field, DELIMITED);
    varint(size);
  }

  void delimited(int field, byte[] value) {
    delimited(field, value.length);
    raw(value, value.length);
  }

  /** The best levels of a side in a record as {@code Level} messages, in a field below 16. */
  void levels(int field, byte[] record, int offset, int depth) {
    byte[] to = bytes;
    int at = length;
    for (int from = offset, end = offset + depth * BookSide.LEVEL_BYTES;
        from < end;
        from += BookSide.LEVEL_BYTES) {
      int start = at;
      long price = (long) LONGS.get(record, from);
      long size = (long) LONGS.get(record, from + Long.BYTES);
      long orders = (long) LONGS.get(record, from + 2 * Long.BYTES);
      at += 2;
      if (price != Prices.NONE) {
        at = putField(to, at, PRICE_TAG, (price << 1) ^ (price >> 63));
      }
      if (size != Sizes.NONE) {
        at = putField(to, at, SIZE_TAG, size);
      }
      if (orders != Sizes.NONE) {
        at = putField(to, at, ORDERS_TAG, Math.min(orders, Integer.MAX_VALUE));
      }
      to[start] = (byte) (field << 3 | DELIMITED);
      to[start + 1] = (byte) (at - start - 2);
    }
    length = at;
  }

  void append(byte[] source) {
    reserve(source.length);
    raw(source, source.length);
  }

  void raw(byte[] source, int count) {
    raw(source, 0, count);
  }

  void raw(byte[] source, int offset, int count) {
    System.arraycopy(source, offset, bytes, length, count);
    length += count;
  }

  private void tag(int field, int wireType) {
    int tag = field << 3 | wireType;
    if (tag < 0x80) {
      bytes[length++] = (byte) tag;
    } else {
      varint(tag);
    }
  }

  private void varint(long value) {
    length = putVarint(bytes, length, value);
  }

  /** Most sizes and counts take one or two bytes, and no predictor can tell which. */
  private static int putField(byte[] to, int at, int tag, long value) {
    if (value >>> 14 != 0) {
      to[at] = (byte) tag;
      return putVarint(to, at + 1, value);
    }
    int high = (int) value >>> 7;
    int continued = -high >>> 31;
    INTS.set(to, at, tag | ((int) value & 0x7F) << 8 | continued << 15 | high << 16);
    return at + 2 + continued;
  }

  /** Spreads the value over a word without a branch, and returns where it ends. */
  private static int putVarint(byte[] to, int at, long value) {
    if (value >>> 56 != 0) {
      return putLongVarint(to, at, value);
    }
    long word = (value & 0x0FFF_FFFFL) | (value & 0x00FF_FFFF_F000_0000L) << 4;
    word = (word & 0x0000_3FFF_0000_3FFFL) | (word & 0x0FFF_C000_0FFF_C000L) << 2;
    word = (word & 0x007F_007F_007F_007FL) | (word & 0x3F80_3F80_3F80_3F80L) << 1;
    int lastByteAt = (Long.SIZE - 1 - Long.numberOfLeadingZeros(word | 1)) & -Byte.SIZE;
    LONGS.set(to, at, word | (CONTINUED & ((1L << lastByteAt) - 1)));
    return at + (lastByteAt >>> 3) + 1;
  }

  private static int putLongVarint(byte[] to, int start, long value) {
    int at = start;
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      to[at++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    to[at] = (byte) rest;
    return at + 1;
  }
}
