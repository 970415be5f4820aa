package dev.lonja.internal.server;

import dev.lonja.internal.ingest.StateFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;

/** The folder in which a server keeps its state, held against other processes while it is open. */
public final class DataDir implements AutoCloseable {
  private final Path path;
  private final FileChannel lock;
  private final Map<String, StateFile> states = new HashMap<>();

  private DataDir(Path path, FileChannel lock) {
    this.path = path;
    this.lock = lock;
  }

  public static DataDir open(Path path) throws IOException {
    FileChannel lock;
    try {
      Files.createDirectories(path);
      lock =
          FileChannel.open(
              path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (IOException e) {
      throw new IOException(
          "cannot write to " + path + ": make it a writable folder, or change lonja.data-dir", e);
    }
    if (!tryLock(lock)) {
      lock.close();
      throw new IOException(
          "another Lonja is using " + path + ": stop it, or change lonja.data-dir");
    }
    return new DataDir(path, lock);
  }

  /** Why {@link #open} failed, for a command to which another folder would be no answer. */
  public static String whyNotAlone(IOException failure) {
    return String.valueOf(failure.getMessage()).replace(", or change lonja.data-dir", "");
  }

  public Path path() {
    return path;
  }

  /** Each file is read once, so only the first call for a feed can fail. */
  public synchronized StateFile stateOf(String feed) throws IOException {
    StateFile state = states.get(feed);
    if (state == null) {
      state = StateFile.open(path.resolve("feeds").resolve(feed + ".state"));
      states.put(feed, state);
    }
    return state;
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }
}
