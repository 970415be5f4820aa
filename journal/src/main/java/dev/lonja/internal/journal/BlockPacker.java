package dev.lonja.internal.journal;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import dev.lonja.internal.codec.ByteWriter;
import java.nio.ByteBuffer;

/** Makes the bytes of blocks. One thread owns it. */
final class BlockPacker implements AutoCloseable {
  private static final int LEVEL = 1;

  private final ZstdCompressCtx zstd = new ZstdCompressCtx().setLevel(LEVEL);
  private byte[] bytes = new byte[0];

  /** The result is valid until the next call. Sections that are not given are empty. */
  ByteBuffer pack(int kind, long untilNs, long seq, ByteWriter... sections) {
    long most = Block.HEADER_BYTES;
    for (ByteWriter section : sections) {
      most += Zstd.compressBound(section.length());
    }
    if (most > bytes.length) {
      bytes = new byte[Math.toIntExact(most + most / 4)];
    }
    ByteBuffer block = ByteBuffer.wrap(bytes).putInt(kind).putLong(untilNs).putLong(seq);
    int end = Block.HEADER_BYTES;
    for (int i = 0; i < Block.SECTIONS; i++) {
      int raw = i < sections.length ? sections[i].length() : 0;
      int packed =
          raw == 0
              ? 0
              : zstd.compressByteArray(bytes, end, bytes.length - end, sections[i].array(), 0, raw);
      block.putInt(raw).putInt(packed).putInt(Block.checksum(bytes, end, packed));
      end += packed;
    }
    block.putInt(Block.checksum(bytes, 0, block.position()));
    return block.position(0).limit(end);
  }

  @Override
  public void close() {
    zstd.close();
  }
}
