package dev.lonja.internal.journal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** Where segments are written. Tests put a slow or a full one in its place. */
public interface Disk {
  Disk REAL = FileChannel::write;

  /** Writes some of the bytes, and says how many. */
  int write(FileChannel file, ByteBuffer bytes) throws IOException;

  /** Waits until what was written is safe from a loss of power. */
  default void force(FileChannel file) throws IOException {
    file.force(false);
  }

  /** The size of the disk that holds a folder; 0 if the system does not say. */
  default long totalBytes(Path folder) {
    return folder.toFile().getTotalSpace();
  }

  /** How much more this process may write there. */
  default long freeBytes(Path folder) {
    return folder.toFile().getUsableSpace();
  }
}
