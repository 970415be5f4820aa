package dev.lonja.internal.grpc;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A reusable buffer that writes protobuf fields. Call {@link #reserve} before writing. */
final class WireBuffer {
  private static final int VARINT = 0;
  private static final int FIXED64 = 1;
  private static final int DELIMITED = 2;
  private static final long CONTINUED = 0x8080_8080_8080_8080L;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private byte[] bytes = new byte[4096];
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

  void zigzag(int field, long value) {
    varint(field, (value << 1) ^ (value >> 63));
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

  /** Begins a message of under 128 bytes, and returns what {@link #endSmall} needs. */
  int beginSmall(int field) {
    tag(field, DELIMITED);
    return ++length;
  }

  void endSmall(int start) {
    bytes[start - 1] = (byte) (length - start);
  }

  void raw(byte[] source, int count) {
    System.arraycopy(source, 0, bytes, length, count);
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

  /** Spreads the value over a word without a branch, as no predictor can tell a size's length. */
  private void varint(long value) {
    if (value >>> 56 != 0) {
      longVarint(value);
      return;
    }
    long word = (value & 0x0FFF_FFFFL) | (value & 0x00FF_FFFF_F000_0000L) << 4;
    word = (word & 0x0000_3FFF_0000_3FFFL) | (word & 0x0FFF_C000_0FFF_C000L) << 2;
    word = (word & 0x007F_007F_007F_007FL) | (word & 0x3F80_3F80_3F80_3F80L) << 1;
    int lastByteAt = (Long.SIZE - 1 - Long.numberOfLeadingZeros(word | 1)) & -Byte.SIZE;
    LONGS.set(bytes, length, word | (CONTINUED & ((1L << lastByteAt) - 1)));
    length += (lastByteAt >>> 3) + 1;
  }

  private void longVarint(long value) {
    byte[] out = bytes;
    int at = length;
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      out[at++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    out[at++] = (byte) rest;
    length = at;
  }
}
