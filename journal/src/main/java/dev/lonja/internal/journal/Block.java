package dev.lonja.internal.journal;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import dev.lonja.internal.codec.BlockDecoder;
import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.MalformedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A block of an open file: a checksummed header, and sections that are each checksummed, and
 * perhaps compressed, by themselves. One thread owns it.
 */
final class Block implements BlockDecoder.Sections {
  // The kinds of block. A checkpoint is any number of STATE_PART blocks, and then a STATE block.
  static final int OPENING = 1;
  static final int STATE = 2;
  static final int DATA = 3;
  static final int INDEX = 4;
  static final int STATE_PART = 5;

  static final int MAX_SECTIONS = Integer.SIZE;
  static final int FIXED_BYTES = 36;
  static final int ENTRY_BYTES = 12;

  private static final int FORMAT_1_HEADER_BYTES = 60;
  private static final int FORMAT_1_TABLE_AT = 20;
  private static final int FORMAT_1_SECTIONS = 0b111;
  private static final int MAX_SECTION_BYTES = 1 << 30;

  /** A block up to this size is read in one call, whichever sections are wanted. */
  private static final int SMALL_BYTES = 64 << 10;

  /**
   * How far a segment has got with a block.
   *
   * @param untilNs the time up to which the journal is whole
   * @param seq no event up to this number comes later
   * @param inputBytes how long the segment's inputs are so far, before compression
   */
  record Extent(long untilNs, long seq, long inputBytes) {}

  final long offset;
  final int format;
  final int kind;
  final Extent extent;

  private final FileChannel file;
  private final int[] rawBytes = new int[MAX_SECTIONS];
  private final int[] checksums = new int[MAX_SECTIONS];
  private final long[] starts = new long[MAX_SECTIONS + 1];
  private byte @Nullable [] whole;

  private Block(FileChannel file, int format, long offset, ByteBuffer header) {
    this.file = file;
    this.format = format;
    this.offset = offset;
    kind = header.getInt();
    extent = new Extent(header.getLong(), header.getLong(), format == 1 ? 0 : header.getLong());
  }

  /**
   * The block at an offset, or null if the file ends before the block does.
   *
   * @throws MalformedException if its header is damaged
   */
  static @Nullable Block at(FileChannel file, int format, long offset) throws IOException {
    long left = file.size() - offset;
    int fixedBytes = format == 1 ? FORMAT_1_HEADER_BYTES : FIXED_BYTES;
    if (left < fixedBytes) {
      return null;
    }
    ByteBuffer header = ByteBuffer.wrap(read(file, offset, (int) Math.min(left, headerBytes(-1))));
    requireChecksum(header, fixedBytes, offset);
    Block block = new Block(file, format, offset, header);
    int present = format == 1 ? FORMAT_1_SECTIONS : header.getInt();
    int headerBytes = format == 1 ? fixedBytes : headerBytes(present);
    if (left < headerBytes) {
      return null;
    }
    requireChecksum(header, headerBytes, offset);
    block.readTable(
        header.position(format == 1 ? FORMAT_1_TABLE_AT : FIXED_BYTES), present, headerBytes);
    return block.end() - offset <= left ? block : null;
  }

  /** The length of a header that has a bit for each section that is not empty. */
  static int headerBytes(int present) {
    return FIXED_BYTES + Integer.bitCount(present) * ENTRY_BYTES + Integer.BYTES;
  }

  long untilNs() {
    return extent.untilNs();
  }

  long end() {
    return starts[MAX_SECTIONS];
  }

  @Override
  public ByteReader open(int section) throws IOException {
    if (rawBytes[section] == 0) {
      return ByteReader.EMPTY;
    }
    byte[] stored = stored(section);
    if (format != 1 && stored.length == rawBytes[section]) {
      return new ByteReader(stored);
    }
    try {
      byte[] raw = new byte[rawBytes[section]];
      if (Zstd.decompress(raw, stored) != raw.length) {
        throw new MalformedException("a wrong length at byte " + starts[section]);
      }
      return new ByteReader(raw);
    } catch (ZstdException e) {
      throw new MalformedException("nothing that can be unpacked at byte " + starts[section]);
    }
  }

  /** Throws {@link MalformedException} unless every section has its checksum. */
  void check() throws IOException {
    for (int section = 0; section < MAX_SECTIONS; section++) {
      if (rawBytes[section] != 0) {
        stored(section);
      }
    }
  }

  static int checksum(ByteBuffer bytes, int from, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.slice(from, length));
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

  private void readTable(ByteBuffer table, int present, int headerBytes) {
    starts[0] = offset + headerBytes;
    for (int section = 0; section < MAX_SECTIONS; section++) {
      int storedBytes = 0;
      if ((present & 1 << section) != 0) {
        rawBytes[section] = table.getInt();
        storedBytes = table.getInt();
        checksums[section] = table.getInt();
      }
      if (Integer.compareUnsigned(rawBytes[section] | storedBytes, MAX_SECTION_BYTES) > 0) {
        throw new MalformedException("an impossible length at byte " + offset);
      }
      starts[section + 1] = starts[section] + storedBytes;
    }
  }

  private byte[] stored(int section) throws IOException {
    int length = (int) (starts[section + 1] - starts[section]);
    if (whole == null && end() - offset <= SMALL_BYTES) {
      whole = read(file, offset, (int) (end() - offset));
    }
    int from = (int) (starts[section] - offset);
    byte[] stored =
        whole != null
            ? Arrays.copyOfRange(whole, from, from + length)
            : read(file, starts[section], length);
    if (checksum(ByteBuffer.wrap(stored), 0, length) != checksums[section]) {
      throw new MalformedException("a wrong checksum at byte " + starts[section]);
    }
    return stored;
  }

  private static void requireChecksum(ByteBuffer header, int length, long offset) {
    int checked = length - Integer.BYTES;
    if (header.getInt(checked) != checksum(header, 0, checked)) {
      throw new MalformedException("a wrong checksum at byte " + offset);
    }
  }
}
