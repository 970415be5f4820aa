package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteWriter;
import java.nio.ByteBuffer;
import java.util.function.UnaryOperator;

/** Makes the bytes of blocks. One thread owns it. */
final class BlockPacker {
  /** Almost every block fits in this, and then reaches the system without another copy. */
  private static final int USUAL_BYTES = 1 << 20;

  private final ByteBuffer usual = ByteBuffer.allocateDirect(USUAL_BYTES);
  private final UnaryOperator<ByteWriter> compressor;

  /**
   * A packer that stores what the compressor gives for each section.
   *
   * @param compressor gives either fewer bytes, or the section itself
   */
  BlockPacker(UnaryOperator<ByteWriter> compressor) {
    this.compressor = compressor;
  }

  /** The result is valid until the next call. Sections that are not given are empty. */
  ByteBuffer pack(int kind, Block.Extent extent, ByteWriter... sections) {
    int present = 0;
    int rawBytes = 0;
    for (int i = 0; i < sections.length; i++) {
      present |= sections[i].length() > 0 ? 1 << i : 0;
      rawBytes += sections[i].length();
    }
    int end = Block.headerBytes(present);
    ByteBuffer block =
        end + rawBytes <= USUAL_BYTES ? usual.clear() : ByteBuffer.allocate(end + rawBytes);
    block.putInt(kind).putLong(extent.untilNs()).putLong(extent.seq());
    block.putLong(extent.inputBytes()).putInt(present);
    block.putInt(Block.checksum(block, 0, block.position()));
    for (ByteWriter section : sections) {
      if (section.length() > 0) {
        ByteWriter stored = compressor.apply(section);
        block.put(end, stored.array(), 0, stored.length());
        block.putInt(section.length()).putInt(stored.length());
        block.putInt(Block.checksum(block, end, stored.length()));
        end += stored.length();
      }
    }
    block.putInt(Block.checksum(block, 0, block.position()));
    return block.position(0).limit(end);
  }
}
