package dev.lonja.internal.journal;

import dev.lonja.internal.codec.ByteWriter;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A file of blocks while it is written. One thread owns it, but for {@link #force}. */
final class BlockFile implements Closeable {
  /** The system takes about 0.1 ms to copy so much, and no other thread has the core meanwhile. */
  private static final int PIECE_BYTES = 64 << 10;

  private final FileChannel file;
  private final Runnable pause;
  private final Disk disk;
  private final BlockPacker packer;
  private final Checkpoints checkpoints = new Checkpoints();
  private Block.Extent extent = new Block.Extent(0, 0, 0);
  private long size;

  /** A file that takes the pause between the pieces of a large block. */
  BlockFile(Path path, Disk disk, BlockPacker packer, Runnable pause) throws IOException {
    this.pause = pause;
    this.disk = disk;
    this.packer = packer;
    file =
        FileChannel.open(
            path,
            StandardOpenOption.CREATE,
            StandardOpenOption.TRUNCATE_EXISTING,
            StandardOpenOption.WRITE);
  }

  void append(int kind, Block.Extent reached, ByteWriter... sections) throws IOException {
    if (size == 0) {
      write(Segment.preamble(Segment.FORMAT));
    }
    long offset = size;
    write(packer.pack(kind, reached, sections));
    checkpoints.note(kind, offset, reached);
    extent = reached;
  }

  /**
   * Ends a file of events.
   *
   * @param runningNs see {@link Segment#runningNs}
   */
  void appendIndex(long runningNs) throws IOException {
    ByteWriter running = new ByteWriter();
    running.unsigned(runningNs);
    long indexAt = size;
    append(Block.INDEX, extent, checkpoints.write(), running);
    write(ByteBuffer.allocate(Long.BYTES).putLong(indexAt).flip());
  }

  /** Waits until the file is safe from a loss of power. */
  void force() throws IOException {
    disk.force(file);
  }

  long size() {
    return size;
  }

  /** How far the blocks that were written whole go. */
  Block.Extent extent() {
    return extent;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void write(ByteBuffer bytes) throws IOException {
    int end = bytes.limit();
    while (bytes.position() < end) {
      size += disk.write(file, bytes.limit(Math.min(end, bytes.position() + PIECE_BYTES)));
      if (bytes.position() < end) {
        pause.run();
      }
    }
  }
}
