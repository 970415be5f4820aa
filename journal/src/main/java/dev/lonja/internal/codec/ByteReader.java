package dev.lonja.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lonja.internal.model.InstrumentId;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Reads what a {@link ByteWriter} wrote, or throws {@link MalformedException}. */
public final class ByteReader {
  public static final ByteReader EMPTY = new ByteReader(new byte[0]);

  private static final long[] THOUSANDS = {1, 1_000L, 1_000_000L, 1_000_000_000L};

  private final byte[] bytes;
  private int position;

  public ByteReader(byte[] bytes) {
    this.bytes = bytes;
  }

  /** The id of a stored text. */
  public static InstrumentId id(String text) {
    int colon = text.indexOf(':');
    if (colon < 0) {
      throw new MalformedException("an instrument id has no market");
    }
    return InstrumentId.of(text.substring(0, colon), text.substring(colon + 1));
  }

  public boolean hasMore() {
    return position < bytes.length;
  }

  public int position() {
    return position;
  }

  public int u8() {
    if (position == bytes.length) {
      throw new MalformedException("a record is cut short");
    }
    return bytes[position++] & 0xff;
  }

  public long unsigned() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = u8();
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw new MalformedException("a number has no end");
  }

  /** An unsigned number that may be no larger than the limit. */
  public int upTo(int limit) {
    long value = unsigned();
    if (value < 0 || value > limit) {
      throw new MalformedException(value + " stands where the most is " + limit);
    }
    return (int) value;
  }

  /** How many things follow, each of a byte at least. */
  public int count() {
    int count = upTo(bytes.length);
    if (count > bytes.length - position) {
      throw new MalformedException("a record is cut short");
    }
    return count;
  }

  public long signed() {
    return unzigzag(unsigned());
  }

  public long round() {
    long packed = unsigned();
    if (packed != ByteWriter.UNSCALED) {
      return unzigzag(packed >>> 2) * THOUSANDS[(int) packed & 3];
    }
    long value = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      value = value << 8 | u8();
    }
    return value;
  }

  public String text() {
    int length = count();
    position += length;
    return new String(bytes, position - length, length, UTF_8);
  }

  public byte[] sized() {
    int length = count();
    position += length;
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  public Map<String, String> map() {
    int size = count();
    if (size == 0) {
      return Map.of();
    }
    Map<String, String> map = new TreeMap<>();
    for (int i = 0; i < size; i++) {
      map.put(text(), text());
    }
    return map;
  }

  public void skip(int count) {
    if (count > bytes.length - position) {
      throw new MalformedException("a record is cut short");
    }
    position += count;
  }

  public int remaining() {
    return bytes.length - position;
  }

  /** Appends the next bytes to a writer. */
  public void copyTo(ByteWriter out, int count) {
    skip(count);
    out.raw(bytes, position - count, count);
  }

  private static long unzigzag(long value) {
    return (value >>> 1) ^ -(value & 1);
  }
}
