package dev.lonja.internal.log;

import dev.lonja.internal.records.EventRecord;

/** Reads every record of a ring in order, at its own position. One thread owns the reader. */
public final class LogReader {
  /** The outcomes of a read. */
  public enum Result {
    RECORD,
    /** The reader has reached the end, for now. */
    NOTHING,
    /** The writer has overwritten the next record. */
    LAPPED
  }

  private final Ring ring;
  private long position;

  /** A reader that begins with the next record to be appended. */
  public LogReader(Ring ring) {
    this.ring = ring;
    position = ring.end();
  }

  public Result next(EventRecord into) {
    if (position == ring.end()) {
      return Result.NOTHING;
    }
    if (!ring.read(position, into)) {
      return Result.LAPPED;
    }
    position += into.length();
    return Result.RECORD;
  }

  public long position() {
    return position;
  }

  /** Goes on from a position at which a record begins, such as the ring's end. */
  public void moveTo(long next) {
    position = next;
  }
}
