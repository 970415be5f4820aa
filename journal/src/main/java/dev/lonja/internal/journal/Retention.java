package dev.lonja.internal.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes the oldest segments to keep a journal within {@code max-size} and {@code max-age}.
 *
 * <p>A segment's age is the time for which the server has run since that segment ended, as the
 * monotonic clock measured it. The wall clock has no say: after a restart, nothing can tell a step
 * of the wall clock from time that has really passed.
 */
final class Retention {
  private static final Logger LOG = LoggerFactory.getLogger("journal");

  private Retention() {}

  /**
   * Makes room for the segment that is about to begin.
   *
   * @param segments the server's own, oldest first
   * @param newestAgeNs the running time since the newest of them ended
   * @return the size of the segments that stay
   */
  static long prune(JournalConfig config, List<Segment> segments, long newestAgeNs)
      throws IOException {
    long bytes = segments.stream().mapToLong(Segment::size).sum();
    long largest = segments.stream().mapToLong(Segment::size).max().orElse(0);
    long room = config.maxBytes() - Math.max(config.segmentBytes(), largest);
    long ageNs = newestAgeNs + segments.stream().mapToLong(Segment::runningNs).sum();
    for (Segment oldest : segments) {
      ageNs -= oldest.runningNs();
      if (bytes <= room && ageNs <= config.maxAge().toNanos()) {
        break;
      }
      if (Files.deleteIfExists(oldest.path)) {
        LOG.info(
            "deleted {} ({} bytes), to stay within journal.{}",
            oldest.path,
            oldest.size(),
            bytes > room ? "max-size" : "max-age");
      }
      bytes -= oldest.size();
    }
    return bytes;
  }
}
