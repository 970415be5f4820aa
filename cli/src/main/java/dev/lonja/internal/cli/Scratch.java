package dev.lonja.internal.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** A temporary folder, which closing deletes. Thread-safe. */
record Scratch(Path path) implements AutoCloseable {
  static Scratch create(String purpose) throws IOException {
    return new Scratch(Files.createTempDirectory("lonja-" + purpose));
  }

  @Override
  public synchronized void close() {
    try (Stream<Path> tree = Files.exists(path) ? Files.walk(path) : Stream.empty()) {
      for (Path file : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
