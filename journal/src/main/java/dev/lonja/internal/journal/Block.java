package dev.lonja.internal.journal;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.log.Entry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A checksummed header, and three sections that are compressed and checksummed each by itself. */
final class Block {
  // The kinds of block.
  static final int OPENING = 1;
  static final int STATE = 2;
  static final int DATA = 3;
  static final int INDEX = 4;

  // The sections, which are apart so that a reader of trades need not unpack books.
  static final int FACTS = 0;
  static final int UPDATES = 1;
  static final int INPUTS = 2;
  static final int SECTIONS = 3;

  static final int HEADER_BYTES = 60;
  static final int FIRST_SECTION_AT = 20;
  static final int SECTION_BYTES = 12;
  private static final int MAX_SECTION_BYTES = 1 << 30;

  final long offset;
  private final ByteBuffer header;

  private Block(long offset, ByteBuffer header) {
    this.offset = offset;
    this.header = header;
  }

  /**
   * The block at an offset, or null if the file ends before it does.
   *
   * @throws MalformedException if it is damaged
   */
  static @Nullable Block at(FileChannel file, long offset) throws IOException {
    long size = file.size();
    if (offset + HEADER_BYTES > size) {
      return null;
    }
    ByteBuffer header = ByteBuffer.wrap(read(file, offset, HEADER_BYTES));
    int checked = HEADER_BYTES - Integer.BYTES;
    if (header.getInt(checked) != checksum(header.array(), 0, checked)) {
      throw new MalformedException("a wrong checksum at byte " + offset);
    }
    Block block = new Block(offset, header);
    for (int section = 0; section < SECTIONS; section++) {
      if (Integer.compareUnsigned(block.rawBytes(section), MAX_SECTION_BYTES) > 0
          || Integer.compareUnsigned(block.packedBytes(section), MAX_SECTION_BYTES) > 0) {
        throw new MalformedException("an impossible length at byte " + offset);
      }
    }
    return block.end() <= size ? block : null;
  }

  /** Which of the two sections of events an entry belongs in. */
  static int sectionOf(Entry entry) {
    return entry.isFact() || entry.event().instrument() == null ? FACTS : UPDATES;
  }

  int kind() {
    return header.getInt(0);
  }

  /** The time up to which the journal is whole, with this block. */
  long untilNs() {
    return header.getLong(4);
  }

  /** The number of the last event up to here. */
  long seq() {
    return header.getLong(12);
  }

  long end() {
    return startOf(SECTIONS);
  }

  int packedBytes(int section) {
    return header.getInt(FIRST_SECTION_AT + section * SECTION_BYTES + 4);
  }

  ByteReader unpack(FileChannel file, int section) throws IOException {
    byte[] packed = packed(file, section);
    byte[] raw = new byte[rawBytes(section)];
    try {
      if (raw.length > 0 && Zstd.decompress(raw, packed) != raw.length) {
        throw new MalformedException("a wrong length at byte " + startOf(section));
      }
    } catch (ZstdException e) {
      throw new MalformedException("nothing that can be unpacked at byte " + startOf(section));
    }
    return new ByteReader(raw);
  }

  /** Throws {@link MalformedException} unless every section has its checksum. */
  void check(FileChannel file) throws IOException {
    for (int section = 0; section < SECTIONS; section++) {
      packed(file, section);
    }
  }

  private byte[] packed(FileChannel file, int section) throws IOException {
    byte[] packed = read(file, startOf(section), packedBytes(section));
    int expected = header.getInt(FIRST_SECTION_AT + section * SECTION_BYTES + 8);
    if (checksum(packed, 0, packed.length) != expected) {
      throw new MalformedException("a wrong checksum at byte " + startOf(section));
    }
    return packed;
  }

  static int checksum(byte[] bytes, int from, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from, length);
    return (int) crc.getValue();
  }

  static byte[] read(FileChannel file, long offset, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    while (bytes.hasRemaining()) {
      if (file.read(bytes, offset + bytes.position()) < 0) {
        throw new MalformedException("the file ends at byte " + (offset + bytes.position()));
      }
    }
    return bytes.array();
  }

  private int rawBytes(int section) {
    return header.getInt(FIRST_SECTION_AT + section * SECTION_BYTES);
  }

  private long startOf(int section) {
    long start = offset + HEADER_BYTES;
    for (int before = 0; before < section; before++) {
      start += packedBytes(before);
    }
    return start;
  }
}
