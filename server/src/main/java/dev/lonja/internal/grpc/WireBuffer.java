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
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(length + more, bytes.length * 2));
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
    varint((long) field << 3 | wireType);
  }

  private void varint(long value) {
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
