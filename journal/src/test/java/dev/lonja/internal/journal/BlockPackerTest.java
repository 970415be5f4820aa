package dev.lonja.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.lonja.internal.codec.ByteWriter;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockPackerTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 32_767, 32_768, 32_769, 65_536, 1_000_000})
  void aSectionThatDoesNotCompressIsOneFrameWhateverItsLength(int length) {
    ByteWriter section = noise(length);
    try (BlockPacker packer = new BlockPacker(new Courtesy(() -> false))) {
      ByteBuffer block = packer.pack(Block.DATA, 1, 2, section, new ByteWriter(), section);

      int packed = block.getInt(Block.FIRST_SECTION_AT + Integer.BYTES);
      assertThat(block.limit()).isEqualTo(Block.HEADER_BYTES + 2 * packed);
      for (int from : new int[] {Block.HEADER_BYTES, Block.HEADER_BYTES + packed}) {
        byte[] frame = new byte[packed];
        block.get(from, frame);
        assertThat(Zstd.getFrameContentSize(frame)).isEqualTo(length);
        assertThat(Zstd.decompress(frame, length)).isEqualTo(section.toArray());
      }
    }
  }

  @Test
  void aLongSectionIsCompressedWithBreaks() {
    AtomicInteger breaks = new AtomicInteger();
    try (BlockPacker packer = new BlockPacker(new Courtesy(() -> breaks.incrementAndGet() > 0))) {
      packer.pack(Block.DATA, 1, 2, noise(1 << 20));
    }

    assertThat(breaks).hasValue(32);
  }

  private static ByteWriter noise(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    ByteWriter section = new ByteWriter();
    section.raw(bytes, length);
    return section;
  }
}
