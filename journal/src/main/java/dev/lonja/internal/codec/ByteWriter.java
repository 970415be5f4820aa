package dev.lonja.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;

/** A growing array of numbers and text, in the forms that {@link ByteReader} reads. */
public final class ByteWriter {
  /** In the place of a round number: eight plain bytes follow. */
  static final int UNSCALED = 1;

  static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final int MAX_VARINT_BYTES = 10;

  /** A larger array, which only a rare large input needs, is not kept. */
  private static final int LARGE_BYTES = 4 << 20;

  private byte[] bytes = new byte[256];
  private int length;

  /** The bytes up to {@link #length}, valid until the next write. */
  public byte[] array() {
    return bytes;
  }

  public int length() {
    return length;
  }

  public byte[] toArray() {
    return Arrays.copyOf(bytes, length);
  }

  public void clear() {
    length = 0;
    if (bytes.length > LARGE_BYTES) {
      bytes = new byte[256];
    }
  }

  /** Sets the length, and gives the array. The caller fills any bytes that this adds. */
  public byte[] resize(int newLength) {
    reserve(newLength - length);
    length = newLength;
    return bytes;
  }

  public void u8(int value) {
    reserve(1);
    bytes[length++] = (byte) value;
  }

  /** Seven bits a byte, the lowest first. */
  public void unsigned(long value) {
    reserve(MAX_VARINT_BYTES);
    long rest = value;
    while ((rest & ~0x7fL) != 0) {
      bytes[length++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    bytes[length++] = (byte) rest;
  }

  public void signed(long value) {
    unsigned(zigzag(value));
  }

  /** A number that is likely to end in zeros, such as a step of a price. */
  public void round(long value) {
    if (value == 0) {
      u8(0);
    } else if (value % 1_000_000_000L == 0) {
      unsigned(zigzag(value / 1_000_000_000L) << 2 | 3);
    } else if (value % 1_000_000L == 0) {
      unsigned(zigzag(value / 1_000_000L) << 2 | 2);
    } else if (value % 1_000L == 0) {
      unsigned(zigzag(value / 1_000L) << 2 | 1);
    } else if (zigzag(value) >>> 62 == 0) {
      unsigned(zigzag(value) << 2);
    } else {
      u8(UNSCALED);
      for (int shift = 56; shift >= 0; shift -= 8) {
        u8((int) (value >>> shift));
      }
    }
  }

  public void text(String text) {
    sized(text.getBytes(UTF_8));
  }

  /** The length, then the bytes. */
  public void sized(byte[] from) {
    unsigned(from.length);
    raw(from, 0, from.length);
  }

  public void raw(byte[] from, int offset, int count) {
    reserve(count);
    System.arraycopy(from, offset, bytes, length, count);
    length += count;
  }

  public void map(Map<String, String> map) {
    unsigned(map.size());
    map.forEach(
        (key, value) -> {
          text(key);
          text(value);
        });
  }

  void int32(int value) {
    reserve(Integer.BYTES);
    INTS.set(bytes, length, value);
    length += Integer.BYTES;
  }

  void int64(long value) {
    reserve(Long.BYTES);
    LONGS.set(bytes, length, value);
    length += Long.BYTES;
  }

  private void reserve(int count) {
    if (count > bytes.length - length) {
      bytes = Arrays.copyOf(bytes, Math.max(bytes.length * 2, length + count));
    }
  }

  private static long zigzag(long value) {
    return (value << 1) ^ (value >> 63);
  }
}
