package dev.lonja.internal.journal;

import dev.lonja.internal.model.Times;
import dev.lonja.internal.settings.Setting;
import dev.lonja.internal.settings.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * The {@code journal} block.
 *
 * @param maxBytes {@link #NO_SIZE_LIMIT} unless it is set
 * @param maxAge {@link #NO_AGE_LIMIT} unless it is set
 * @param archives other folders of segments, which are read and never changed
 */
public record JournalConfig(boolean enabled, long maxBytes, Duration maxAge, List<Path> archives) {
  static final long NO_SIZE_LIMIT = Long.MAX_VALUE;
  static final Duration NO_AGE_LIMIT = Duration.ofNanos(Long.MAX_VALUE);

  /** It keeps everything. */
  public static final JournalConfig DEFAULT =
      new JournalConfig(true, NO_SIZE_LIMIT, NO_AGE_LIMIT, List.of());

  private static final long SMALLEST_BYTES = 1 << 20;
  private static final long LARGEST_SEGMENT_BYTES = 256 << 20;
  private static final Duration LONGEST_SEGMENT = Duration.ofHours(1);
  private static final int FEWEST_SEGMENTS = 8;

  public static JournalConfig read(Settings journal) {
    return new JournalConfig(
        journal.optional("enabled").map(Setting::flag).orElse(true),
        journal
            .optional("max-size")
            .map(size -> size.bytes(SMALLEST_BYTES, Long.MAX_VALUE))
            .orElse(DEFAULT.maxBytes),
        journal.optional("max-age").map(Setting::positiveDuration).orElse(DEFAULT.maxAge),
        journal.optional("archive").map(paths -> paths.list(Setting::path)).orElse(List.of()));
  }

  /** Segments go whole, so each is a small part of what is kept. */
  long segmentBytes() {
    return Math.min(LARGEST_SEGMENT_BYTES, maxBytes / FEWEST_SEGMENTS);
  }

  long segmentNs() {
    long partNs = Math.max(Times.SECOND, maxAge.toNanos() / FEWEST_SEGMENTS);
    return Math.min(LONGEST_SEGMENT.toNanos(), partNs);
  }
}
