package dev.lonja.internal.cluster;

import dev.lonja.internal.cluster.wire.Wire;

/** One message between nodes. */
record Message(Wire.Envelope envelope) {
  /** This release's version of the protocol. */
  static final int VERSION = 3;

  /** The oldest version that this release can work with. Earlier versions send no records. */
  static final int OLDEST_READER = 3;

  /** Whether this release and the sender's release understand each other. */
  boolean isReadable() {
    return envelope.getOldestReader() <= VERSION && envelope.getVersion() >= OLDEST_READER;
  }
}
