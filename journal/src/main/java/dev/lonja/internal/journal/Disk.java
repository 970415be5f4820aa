package dev.lonja.internal.journal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Where segments are written. Tests put a slow or a full one in its place. */
public interface Disk {
  Disk REAL = FileChannel::write;

  /** Writes some of the bytes, and says how many. */
  int write(FileChannel file, ByteBuffer bytes) throws IOException;

  /** Waits until what was written is safe from a loss of power. */
  default void force(FileChannel file) throws IOException {
    file.force(false);
  }
}
