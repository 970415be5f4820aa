package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteReader;
import dev.lonja.internal.codec.ByteWriter;
import dev.lonja.internal.codec.MalformedException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.List;

/**
 * Reads the file of a segment's inputs forwards. Blocks of events name their inputs by a range of
 * the uncompressed bytes, which compaction does not change. One thread at a time owns it.
 */
final class InputFile implements Closeable {
  private final FileChannel file;
  private long offset = Segment.PREAMBLE_BYTES;

  /** What is left of the block in hand, which ends at this count of uncompressed bytes. */
  private ByteReader rest = ByteReader.EMPTY;

  private long restEnd;

  InputFile(FileChannel file) {
    this.file = file;
  }

  /** The inputs of a range that lies after every range that has been read. */
  List<Input> read(long from, long to) throws IOException {
    ByteWriter bytes = new ByteWriter();
    for (long at = from; at < to; at = from + bytes.length()) {
      if (restEnd <= at) {
        Block block = Block.at(file, Segment.FORMAT, offset);
        if (block == null) {
          throw new MalformedException("the end of the file is missing");
        }
        offset = block.end();
        restEnd = block.extent.inputBytes();
        rest = ByteReader.EMPTY;
        rest = restEnd > at ? block.open(0) : rest;
      } else if (restEnd - at > rest.remaining()) {
        throw new MalformedException("a block before byte " + offset + " is not whole");
      } else {
        rest.skip((int) (rest.remaining() - (restEnd - at)));
        rest.copyTo(bytes, (int) (Math.min(to, restEnd) - at));
      }
    }
    return InputCodec.read(new ByteReader(bytes.toArray()));
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
