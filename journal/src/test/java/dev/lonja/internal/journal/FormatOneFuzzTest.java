package dev.lonja.internal.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.codec.MalformedException;
import dev.lonja.internal.format1.BlockReader;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FormatOneFuzzTest {
  private static final Path FOLDER =
      Path.of("../testing/system-tests/src/test/resources/journal-1");

  @Test
  void damagedBytesRaiseNothingButMalformedException() throws IOException {
    List<Segment> segments = Journal.in(List.of(FOLDER)).segments();
    Segment rarerEvents = segments.get(segments.size() - 1);
    Random random = new Random(1);
    int refused = 0;
    try (FileChannel file = rarerEvents.open()) {
      for (int round = 0; round < 1_000; round++) {
        BlockReader reader = new BlockReader(id -> true);
        try {
          Block block = Block.at(file, 1, rarerEvents.checkpoints().get(0).offset());
          for (;
              block != null && block.kind != Block.INDEX;
              block = Block.at(file, 1, block.end())) {
            Block good = block;
            reader.begin(
                section -> damage(good.open(section), random), block.kind == Block.STATE, -1);
            while (reader.hasNext()) {
              reader.take();
            }
          }
        } catch (MalformedException e) {
          refused++;
        }
      }
    }
    assertThat(refused).isBetween(100, 999);
  }

  private static ByteReader damage(ByteReader section, Random random) {
    ByteWriter copy = new ByteWriter();
    section.copyTo(copy, section.remaining());
    if (copy.length() > 0) {
      copy.array()[random.nextInt(copy.length())] = (byte) random.nextInt();
    }
    return new ByteReader(copy.toArray());
  }
}
