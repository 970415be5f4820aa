package dev.lonja.internal.journal;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches the journal's disk. It warns long before the disk is full, and keeps the journal out of
 * the last part, which the feeds need for their state. The writer's thread owns it, but for {@link
 * #requireRoom}.
 */
final class DiskSpace {
  /** The disk has only its reserve left. */
  static final class NoRoomException extends IOException {
    NoRoomException(String message) {
      super(message);
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger("journal");

  /** The reserve is an eighth of the disk, up to this size. */
  private static final long LARGEST_RESERVE_BYTES = 256L << 20;

  /** A disk is low on space below a third of its size, or below this size if that is less. */
  private static final long LOW_BYTES = 5L << 30;

  private static final long NOTICE_NS = Duration.ofDays(7).toNanos();

  /** The snapshots at a start would make a shorter measurement of the rate far too high. */
  private static final long SHORTEST_MEASUREMENT_NS = Duration.ofMinutes(10).toNanos();

  private static final long REMINDER_NS = Duration.ofHours(1).toNanos();

  private final Path folder;
  private final JournalConfig config;
  private final Disk disk;
  private long nextWarningNs;

  DiskSpace(Path folder, JournalConfig config, Disk disk) {
    this.folder = folder;
    this.config = config;
    this.disk = disk;
  }

  /**
   * Throws if the journal must not grow.
   *
   * @param resuming whether recording has stopped; it then needs a margin, or it would stop again
   */
  void requireRoom(boolean resuming) throws NoRoomException {
    long reserve = reserveOf(disk.totalBytes(folder));
    long free = disk.freeBytes(folder);
    if (free < (resuming ? reserve + reserve / 4 : reserve)) {
      throw new NoRoomException(
          "the disk is nearly full, and its last " + size(free) + " are kept for the feeds' state");
    }
  }

  /**
   * Whether the disk is filling. If it is, the log says so once an hour.
   *
   * @param heldBytes the size of the journal
   * @param writtenBytes how much this run has written
   * @param runningNs how long this run has lasted
   */
  boolean check(long heldBytes, long writtenBytes, long runningNs) {
    long total = disk.totalBytes(folder);
    long free = disk.freeBytes(folder);
    long room = Math.max(0, free - reserveOf(total));
    double bytesPerNs =
        runningNs < SHORTEST_MEASUREMENT_NS ? 0 : (double) writtenBytes / (double) runningNs;
    boolean limitFits = config.maxBytes() - heldBytes < room;
    boolean ageFits = bytesPerNs * (double) config.maxAge().toNanos() < (double) (heldBytes + room);
    String why = "";
    if (total == 0 || (limitFits && room > 0)) {
      return false;
    } else if (!ageFits && bytesPerNs * (double) NOTICE_NS > (double) room && room > 0) {
      long hours = Duration.ofNanos((long) ((double) room / bytesPerNs)).toHours();
      why = ", which the journal will use within " + (hours + 1) + " h at its present rate";
    } else if (config.maxBytes() != JournalConfig.NO_SIZE_LIMIT) {
      why = ", which is too little for journal.max-size";
    }
    boolean filling = !why.isEmpty() || free < Math.min(LOW_BYTES, total / 3);
    if (filling && runningNs >= nextWarningNs) {
      nextWarningNs = runningNs + REMINDER_NS;
      LOG.warn(
          "the disk of {} has {} free{}. Before recording stops, add space, move old segments to"
              + " an archive, or set a journal.max-size that fits.",
          folder,
          size(free),
          why);
    }
    return filling;
  }

  private static long reserveOf(long totalBytes) {
    return Math.min(LARGEST_RESERVE_BYTES, totalBytes / 8);
  }

  private static String size(long bytes) {
    return bytes < 1L << 30
        ? String.format(Locale.ROOT, "%.1f MiB", (double) bytes / (1 << 20))
        : String.format(Locale.ROOT, "%.1f GiB", (double) bytes / (1 << 30));
  }
}
