package dev.lonja.internal.journal;

import java.nio.file.Path;

/** A segment that a later release wrote. It is never taken for damage, or passed over. */
final class NewerFormatException extends RuntimeException {
  NewerFormatException(Path file, int version) {
    super(
        "%s has format %d, and this Lonja reads up to format %d: use a newer one, or move the file away"
            .formatted(file, version, Segment.FORMAT));
  }
}
