package dev.lonja.internal.journal;

import dev.lonja.internal.model.Times;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** A segment is named after the time at which it begins, so that names sort as segments follow. */
final class SegmentName {
  static final String INPUTS = ".inputs";

  private static final String SUFFIX = ".journal";
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  private SegmentName() {}

  /** A name that sorts after the previous one, even if the clock has been put back. */
  static String of(long startNs, String previous) {
    long timeNs = Math.max(startNs, timeNs(previous) + Times.MILLISECOND);
    return TIME.format(Times.toInstant(timeNs)) + SUFFIX;
  }

  /** {@link Times#NONE} for what is not the name of a segment. */
  static long timeNs(String name) {
    try {
      return name.endsWith(SUFFIX)
          ? Times.of(TIME.parse(name.substring(0, name.length() - SUFFIX.length()), Instant::from))
          : Times.NONE;
    } catch (DateTimeException | ArithmeticException e) {
      return Times.NONE;
    }
  }

  /** The name of the file that holds a segment's inputs. */
  static String ofInputs(String segment) {
    return segment.replace(SUFFIX, INPUTS);
  }

  /** The name of the segment that a file of inputs belongs to. */
  static String ofEvents(String inputs) {
    return inputs.replace(INPUTS, SUFFIX);
  }
}
