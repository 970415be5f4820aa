package dev.lonja.internal.fix;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Works on eight bytes at a time. The first byte of the text is the lowest byte of the word. */
final class Words {
  /** One in each byte: multiply by a byte to repeat it. */
  static final long ONES = 0x0101010101010101L;

  /** Exclusive-or with this turns digits into their values. */
  static final long ZEROS = ONES * '0';

  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final long EVEN_BYTES = 0x00FF00FF00FF00FFL;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private Words() {}

  /** The lower half of the word here, for which only four bytes need be readable. */
  static int half(byte[] bytes, int index) {
    return (int) INTS.get(bytes, index);
  }

  static long at(byte[] bytes, int index) {
    return (long) LONGS.get(bytes, index);
  }

  /** Zero if no byte equals the value; else its lowest set bit is in the first byte that does. */
  static long matches(long word, int value) {
    long difference = word ^ (ONES * value);
    return (difference - ONES) & ~difference & HIGH_BITS;
  }

  /** The index of the byte that holds the lowest set bit. */
  static int firstByte(long marks) {
    return Long.numberOfTrailingZeros(marks) >>> 3;
  }

  /** The values of the first 1 to 8 characters as digits, padded in front with zeros. */
  static long digits(long word, int length) {
    return (word ^ ZEROS) << (Long.SIZE - Byte.SIZE * length);
  }

  static boolean areDigits(long digits) {
    return (((digits + ONES * 0x76) | digits) & HIGH_BITS) == 0;
  }

  /** The number that eight digits spell. */
  static long number(long digits) {
    long pairs = ((digits * (10 * 256 + 1)) >>> 8) & EVEN_BYTES;
    long fours = ((pairs * (100 * 65_536 + 1)) >>> 16) & 0x0000FFFF0000FFFFL;
    return (fours * ((10_000L << 32) + 1)) >>> 32;
  }

  /** The number that four digits spell. */
  static int number(int digits) {
    return ((((digits * (10 * 256 + 1)) >>> 8) & 0x00FF00FF) * (100 * 65_536 + 1)) >>> 16;
  }

  /** The sum of the bytes, modulo 256. A word must be readable from the first. */
  static int checksum(byte[] bytes, int from, int to) {
    int at = from + (to - from) % Long.BYTES;
    long head = at == from ? 0 : at(bytes, from) << (Byte.SIZE * (from - at));
    long even = head & EVEN_BYTES;
    long all = head;
    int sum = 0;
    do {
      int stop = Math.min(to, at + 127 * Long.BYTES); // No 16-bit lane can overflow.
      for (; at < stop; at += Long.BYTES) {
        long word = at(bytes, at);
        even += word & EVEN_BYTES;
        all += word;
      }
      long lanes = even + ((all - even) >>> 8);
      sum += (int) (((lanes & EVEN_BYTES) * 0x0001000100010001L) >>> 48);
      even = 0;
      all = 0;
    } while (at < to);
    return sum & 0xFF;
  }
}
