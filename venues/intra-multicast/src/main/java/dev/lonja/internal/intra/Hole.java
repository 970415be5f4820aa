package dev.lonja.internal.intra;

/** A run of numbers that was passed over, and what has been tried to get its messages. */
final class Hole {
  /** The number after its last. */
  final long end;

  final long seenNs;

  /** Whether it is the part of the session from before we listened. */
  final boolean beforeJoining;

  /** Whether it is known to be a loss, rather than one line being ahead of another. */
  boolean evident;

  int replayFailures;
  int snapshotsAsked;

  /** Whether the replay service must first return a known message; and whether it was made to. */
  boolean checkWanted;

  boolean checked;

  /** Whether the replay service would not send the message whose number closes a snapshot. */
  boolean closingRefused;

  Hole(long end, long seenNs, boolean beforeJoining) {
    this.end = end;
    this.seenNs = seenNs;
    this.beforeJoining = beforeJoining;
    evident = beforeJoining;
  }
}
