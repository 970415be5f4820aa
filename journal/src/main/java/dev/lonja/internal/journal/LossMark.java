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

  private final Path folder;
  private final Path file;
  private boolean warned;

  LossMark(Path folder) {
    this.folder = folder;
    file = folder.resolve("losing");
  }

  boolean stands() {
    return Files.exists(file);
  }

  void set(boolean losing) {
    try {
      if (!losing) {
        Files.deleteIfExists(file);
      } else if (!stands()) {
        Files.createDirectories(folder);
        Files.createFile(file);
      }
      warned = false;
    } catch (IOException e) {
      if (!warned) {
        LOG.warn(
            "{} could not be {}, so the next run may misjudge what this one lost: {}",
            file,
            losing ? "made" : "deleted",
            e.toString());
      }
      warned = true;
    }
  }
}
