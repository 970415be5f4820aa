package dev.lonja.internal.journal;

import dev.lonja.internal.model.Times;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps count of a server's sealed files, and deletes the oldest to stay within {@code max-size}
 * and {@code max-age}. Thread-safe.
 *
 * <p>A segment's age is the time for which the server has run since that segment ended, as the
 * monotonic clock measured it. The wall clock has no say: after a restart, nothing can tell a step
 * of the wall clock from time that has really passed.
 */
final class Retention {
  private static final Logger LOG = LoggerFactory.getLogger("journal");

  /** The server's own segments, without any archive. */
  final Journal own;

  private final Path folder;
  private final JournalConfig config;
  private final AtomicLong sealedBytes = new AtomicLong();

  Retention(Path folder, JournalConfig config) {
    this.folder = folder;
    this.config = config;
    own = new Journal(List.of(folder));
  }

  long sealedBytes() {
    return sealedBytes.get();
  }

  void onSealed(long bytes) {
    sealedBytes.addAndGet(bytes);
  }

  /**
   * Makes room for the segment that is about to begin, and for the draft of a compaction.
   *
   * @param newestAgeNs the running time since the newest segment ended
   */
  synchronized void prune(long newestAgeNs) throws IOException {
    Map<String, Long> runningNs = new HashMap<>();
    Map<String, Long> sizes = sizesOfInputs();
    for (Segment segment : own.segments()) {
      runningNs.put(segment.name, segment.runningNs());
      sizes.merge(segment.name, segment.size(), Long::sum);
    }
    long bytes = sizes.values().stream().mapToLong(size -> size).sum();
    long largest = sizes.values().stream().reduce(config.segmentBytes(), Math::max);
    long room = config.maxBytes() - 2 * largest;
    long ageNs = runningNs.values().stream().reduce(newestAgeNs, Long::sum);
    for (Map.Entry<String, Long> oldest : sizes.entrySet()) {
      ageNs -= runningNs.getOrDefault(oldest.getKey(), 0L);
      if (bytes <= room && ageNs <= config.maxAge().toNanos()) {
        break;
      }
      for (String name : List.of(SegmentName.ofInputs(oldest.getKey()), oldest.getKey())) {
        Path file = folder.resolve(name);
        long size = file.toFile().length();
        if (Files.deleteIfExists(file)) {
          LOG.info(
              "deleted {} ({} bytes), to stay within journal.{}",
              file,
              size,
              bytes > room ? "max-size" : "max-age");
        }
      }
      bytes -= oldest.getValue();
    }
    sealedBytes.set(bytes);
  }

  /**
   * Puts a compacted file in the place of its original, and says how many bytes that saves. It
   * throws if the original has gone.
   */
  synchronized long replace(Path original, Path compacted) throws IOException {
    long saved = Files.size(original) - Files.size(compacted);
    Files.move(compacted, original, StandardCopyOption.ATOMIC_MOVE);
    sealedBytes.addAndGet(-saved);
    return saved;
  }

  /** By the name of the segment, oldest first. A segment's events may have been moved away. */
  private Map<String, Long> sizesOfInputs() throws IOException {
    Map<String, Long> sizes = new TreeMap<>();
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> files =
          Files.newDirectoryStream(folder, "*" + SegmentName.INPUTS)) {
        for (Path file : files) {
          String name = SegmentName.ofEvents(String.valueOf(file.getFileName()));
          if (SegmentName.timeNs(name) != Times.NONE) {
            sizes.put(name, file.toFile().length());
          }
        }
      }
    }
    return sizes;
  }
}
