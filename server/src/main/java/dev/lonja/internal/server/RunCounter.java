package dev.lonja.internal.server;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Numbers the starts of a server without a clock. The number is in a file of its own and in each
 * segment of the journal, so it goes on rising if either of them is lost.
 */
final class RunCounter {
  private static final Logger LOG = LoggerFactory.getLogger("server");

  private RunCounter() {}

  /**
   * The number of the run that is starting. A full disk must not keep a server from starting, so a
   * failure is only a warning.
   *
   * @param recorded the highest run that the journal holds
   */
  static int next(Path dataDir, int recorded) {
    Path file = dataDir.resolve("run");
    int run = recorded + 1;
    try {
      run =
          Files.exists(file)
              ? Math.max(run, Integer.parseInt(Files.readString(file).strip()) + 1)
              : run;
    } catch (IOException | NumberFormatException e) {
      LOG.warn(
          "{} cannot be read, so this run takes its number from the journal: {}",
          file,
          e.toString());
    }
    try {
      Path draft = dataDir.resolve("run.new");
      Files.writeString(
          draft,
          run + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.TRUNCATE_EXISTING,
          StandardOpenOption.SYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.warn(
          "{} cannot be written, so the next run may get the same number: {}", file, e.toString());
    }
    return run;
  }
}
