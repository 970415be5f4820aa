package dev.lonja.internal.journal;

import com.github.luben.zstd.EndDirective;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import dev.lonja.internal.codec.ByteWriter;
import java.nio.ByteBuffer;

/** Makes the bytes of blocks. One thread owns it. */
final class BlockPacker implements AutoCloseable {
  private static final int LEVEL = 1;

  /** How much is compressed without a break: about 100 µs of work. */
  private static final int PIECE_BYTES = 32 << 10;

  private static final int MOST_PACKED_PIECE_BYTES = (int) Zstd.compressBound(PIECE_BYTES);

  private final ZstdCompressCtx zstd = new ZstdCompressCtx();
  private final ByteBuffer piece = ByteBuffer.allocateDirect(PIECE_BYTES);
  private final ByteBuffer packedPiece = ByteBuffer.allocateDirect(MOST_PACKED_PIECE_BYTES);
  private final Courtesy courtesy;
  private byte[] bytes = new byte[0];

  BlockPacker(Courtesy courtesy) {
    this.courtesy = courtesy;
  }

  /** The result is valid until the next call. Sections that are not given are empty. */
  ByteBuffer pack(int kind, long untilNs, long seq, ByteWriter... sections) {
    long most = Block.HEADER_BYTES;
    for (ByteWriter section : sections) {
      most += (section.length() / PIECE_BYTES + 1L) * MOST_PACKED_PIECE_BYTES;
    }
    if (most > bytes.length) {
      bytes = new byte[Math.toIntExact(most + most / 4)];
    }
    ByteBuffer block = ByteBuffer.wrap(bytes).putInt(kind).putLong(untilNs).putLong(seq);
    int end = Block.HEADER_BYTES;
    for (int i = 0; i < Block.SECTIONS; i++) {
      int raw = i < sections.length ? sections[i].length() : 0;
      int packed = raw == 0 ? 0 : compress(sections[i], end) - end;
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

  /** Writes one frame from {@code start}, and says where it ends. */
  private int compress(ByteWriter section, int start) {
    int end = start;
    zstd.reset();
    zstd.setLevel(LEVEL).setPledgedSrcSize(section.length());
    for (int left = section.length(); left > 0; left -= PIECE_BYTES) {
      piece
          .clear()
          .put(section.array(), section.length() - left, Math.min(left, PIECE_BYTES))
          .flip();
      EndDirective then = left > PIECE_BYTES ? EndDirective.FLUSH : EndDirective.END;
      for (boolean done = false; !done; end += packedPiece.position()) {
        done = zstd.compressDirectByteBufferStream(packedPiece.clear(), piece, then);
        packedPiece.get(0, bytes, end, packedPiece.position());
      }
      courtesy.giveWay();
    }
    return end;
  }
}
