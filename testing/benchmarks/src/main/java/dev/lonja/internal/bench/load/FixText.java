package dev.lonja.internal.bench.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;

/** A buffer of FIX text that is written without allocating. */
final class FixText {
  private final byte[] bytes;
  private int length;

  FixText(int capacity) {
    bytes = new byte[capacity];
  }

  /** The bytes of text in which a bar stands for the separator. */
  static byte[] bytesOf(String text) {
    return text.replace('|', '\u0001').getBytes(ISO_8859_1);
  }

  int length() {
    return length;
  }

  FixText clear() {
    length = 0;
    return this;
  }

  FixText add(byte[] text) {
    return add(text, text.length);
  }

  FixText add(FixText text) {
    return add(text.bytes, text.length);
  }

  FixText number(long value) {
    int digits = 1;
    for (long power = 10; power <= value; power *= 10) {
      digits++;
    }
    return padded(value, digits);
  }

  FixText padded(long value, int digits) {
    long rest = value;
    for (int at = length + digits - 1; at >= length; at--) {
      bytes[at] = (byte) ('0' + rest % 10);
      rest /= 10;
    }
    length += digits;
    return this;
  }

  /** A price without trailing zeros. */
  FixText price(int cents) {
    number(cents / 100);
    if (cents % 100 == 0) {
      return this;
    }
    bytes[length++] = '.';
    return cents % 10 == 0 ? padded(cents / 10, 1) : padded(cents, 2);
  }

  int checksumFrom(int start) {
    int sum = 0;
    for (int at = start; at < length; at++) {
      sum += bytes[at];
    }
    return sum & 0xFF;
  }

  ByteBuffer asBuffer() {
    return ByteBuffer.wrap(bytes, 0, length);
  }

  private FixText add(byte[] text, int count) {
    System.arraycopy(text, 0, bytes, length, count);
    length += count;
    return this;
  }
}
