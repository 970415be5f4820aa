package dev.lonja.internal.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An empty file that stands while events go unrecorded. If a run ends so, the next knows that it
 * lacks more than a time when nothing ran. A full disk has room for a file with no bytes.
 */
final class LossMark {
  static final String REASON = "the journal could not be written, and then Lonja was not running";

  private static final Logger LOG = LoggerFactory.getLogger("journal");

  private final Path file;

  LossMark(Path folder) {
    file = folder.resolve("losing");
  }

  boolean stands() {
    return Files.exists(file);
  }

  void set(boolean losing) {
    try {
      if (losing) {
        Files.write(file, new byte[0]);
      } else {
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      LOG.debug("{} could not be changed", file, e);
    }
  }
}
